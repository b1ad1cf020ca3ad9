#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| fo_check_tests::fuzz::answers(input));
