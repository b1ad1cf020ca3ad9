use super::{Reader, refuses};

/// Checks that an archive of two members is read whole, and that no damage goes unnoticed.
#[cfg(any(feature = "gzip", feature = "xz", feature = "zstd"))]
fn check(kind: &str, pack: impl Fn(&[u8]) -> Vec<u8>) {
    let (any, whole) = (Reader::new(), pack(b"1 2\n2 3\n"));
    super::reads(&any, [pack(b"1 2\n2"), pack(b" 3\n")].concat(), "1 2 3; E: 1,2 2,3");
    for length in 6..whole.len() {
        refuses(&any, &whole[..length], &format!("the {kind} archive is cut off or damaged"));
    }
    let mut damaged = whole.clone();
    damaged[whole.len() - 2] ^= 1;
    refuses(&any, damaged, "cut off or damaged");
    refuses(&any, pack(&whole), "compressed twice");
    let comments = format!("#{}\n", " ".repeat(1000)).repeat(1000);
    refuses(
        &any,
        pack(comments.replace('#', "%").as_bytes()).repeat(5000),
        "expands past the limit",
    );
}

#[test]
#[cfg(feature = "gzip")]
fn gzip() {
    check("gzip", |content| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        std::io::Write::write_all(&mut packer, content).unwrap();
        packer.finish().unwrap()
    });
}

#[test]
#[cfg(feature = "xz")]
fn xz() {
    check("xz", |content| liblzma::encode_all(content, 1).unwrap());
}

#[test]
#[cfg(feature = "zstd")]
fn zstd() {
    use ruzstd::encoding::{CompressionLevel, compress_to_vec};
    let pack = |content: &[u8]| compress_to_vec(content, CompressionLevel::Fastest);
    check("zstd", pack);
    let skippable = b"\x50\x2a\x4d\x18\x02\0\0\0ab".to_vec();
    super::reads(&Reader::new(), [skippable, pack(b"P(a).")].concat(), "a; P: a");
}

#[test]
fn other_archives_are_named() {
    refuses(&Reader::new(), b"PK\x03\x04\0\0", "a zip archive");
    refuses(&Reader::new(), b"BZh91AY&SY", "bzip2");
}

#[test]
#[cfg(feature = "bzip2")]
fn bzip2() {
    let pack = |content: &[u8]| {
        let mut packer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        std::io::Write::write_all(&mut packer, content).unwrap();
        packer.finish().unwrap()
    };
    super::reads(&Reader::new(), [pack(b"1 2\n2"), pack(b" 3\n")].concat(), "1 2 3; E: 1,2 2,3");
    refuses(&Reader::new(), &pack(b"1 2\n")[..20], "the bzip2 archive is cut off or damaged");
}

#[test]
#[cfg(all(feature = "gzip", feature = "csv"))]
fn gzip_as_it_is_found() {
    let pack = |builder: flate2::GzBuilder, content: &[u8]| {
        let mut packer = builder.write(Vec::new(), flate2::Compression::best());
        std::io::Write::write_all(&mut packer, content).unwrap();
        packer.finish().unwrap()
    };
    let (any, edge) = (Reader::new(), pack(flate2::GzBuilder::new(), b"1 2\n"));
    super::reads(&any, [&edge[..], &[0; 9000]].concat(), "1 2; E: 1,2");
    refuses(&any, [&edge[..], &[0, 0, 1]].concat(), "cut off or damaged");

    let block = |content: &[u8]| pack(flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0"), content);
    super::reads(&any, [block(b"1 2\n"), block(b"")].concat(), "1 2; E: 1,2");
    super::warns(&any, block(b"1 2\n"), "1 2; E: 1,2", "lacks its end marker");

    let zeros = ",0".repeat(4000);
    let rows = String::from_iter((0..500).map(|row| format!("r{row}{zeros}\n")));
    let table = pack(flate2::GzBuilder::new(), rows.as_bytes()).repeat(16);
    assert!(16 * rows.len() > (32 << 20) + 100 * table.len());
    assert_eq!(super::format("csv").header(false).read(table).unwrap().len(), 501);
}
