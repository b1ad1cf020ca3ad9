//! Each rule for transit feeds passes a sound feed, and finds a fault that is planted in it.

use std::collections::HashMap;
use std::path::Path;

use fo_check_examples::gtfs::*;
use fo_check_runtime::{Query, Structure};

use crate::{data, decides, selects};

/// A fault is one or more new rows. Each is a copy of its table's first row, with some cells changed.
const FAULTS: &[(Query, &str)] = &[
    (AGENCY_INCOMPLETE, "agency agency_url="),
    (AGENCY_WITHOUT_ID, "agency agency_id="),
    (AGENCY_REPEATED, "agency"),
    (AGENCY_OTHER_ZONE, "agency agency_timezone=Europe/Rome"),
    (AGENCY_BAD_LINK, "agency agency_url=buses.example"),
    (AGENCY_BAD_EMAIL, "agency agency_email=post"),
    (STOP_WITHOUT_ID, "stops stop_id="),
    (STOP_REPEATED, "stops"),
    (STOP_WITHOUT_NAME, "stops stop_name="),
    (STOP_WITHOUT_PLACE, "stops stop_lon="),
    (STOP_OFF_GLOBE, "stops stop_lat=91"),
    (STOP_BAD_OPTION, "stops location_type=5"),
    (STOP_BAD_LINK, "stops stop_url=here"),
    (STOP_UNKNOWN_PARENT, "stops parent_station=nowhere"),
    (STATION_WITH_PARENT, "stops location_type=1 parent_station=ashby"),
    (STOP_WITHOUT_PARENT, "stops location_type=2"),
    (PARENT_NO_STATION, "stops parent_station=cove"),
    (PARENT_NO_PLATFORM, "stops location_type=4 parent_station=ashby"),
    (STOP_UNKNOWN_LEVEL, "stops level_id=roof"),
    (STOP_AT_ORIGIN, "stops stop_lat=0 stop_lon=0.0"),
    (STOP_FAR_FROM_PARENT, "stops parent_station=ashby"),
    (STATION_EMPTY, "stops stop_id=new location_type=1"),
    (STOP_UNUSED, "stops stop_id=new"),
    (ROUTE_WITHOUT_ID, "routes route_id="),
    (ROUTE_REPEATED, "routes"),
    (ROUTE_WITHOUT_NAME, "routes route_short_name="),
    (ROUTE_BAD_TYPE, "routes route_type=8"),
    (ROUTE_WITHOUT_AGENCY, "agency agency_id=other; routes agency_id=isle"),
    (ROUTE_UNKNOWN_AGENCY, "routes agency_id=other"),
    (ROUTE_BAD_COLOUR, "routes route_color=#0050A0"),
    (ROUTE_BAD_LINK, "routes route_url=ftp://buses.example"),
    (ROUTE_BAD_OPTION, "routes route_sort_order=1.5"),
    (ROUTE_UNREADABLE, "routes route_text_color=0050a0"),
    (ROUTE_UNUSED, "routes route_id=new"),
    (TRIP_WITHOUT_ID, "trips trip_id="),
    (TRIP_REPEATED, "trips"),
    (TRIP_UNKNOWN_ROUTE, "trips route_id=new"),
    (TRIP_UNKNOWN_SERVICE, "trips service_id=new"),
    (TRIP_UNKNOWN_SHAPE, "trips shape_id=new"),
    (TRIP_BAD_OPTION, "trips direction_id=2"),
    (TRIP_WITHOUT_SHAPE, "routes continuous_pickup=0; trips shape_id="),
    (TRIP_TOO_SHORT, "stop_times trip_id=new; trips trip_id=new"),
    (CALL_UNKNOWN_TRIP, "stop_times trip_id=new"),
    (CALL_UNKNOWN_STOP, "stop_times stop_id=new"),
    (CALL_AT_NO_PLATFORM, "stop_times stop_id=ashby"),
    (CALL_BAD_SEQUENCE, "stop_times stop_sequence=-1"),
    (CALL_REPEATED, "stop_times stop_sequence=01"),
    (CALL_BAD_TIME, "stop_times arrival_time=8:00"),
    (CALL_BAD_OPTION, "stop_times pickup_type=4"),
    (CALL_BAD_DISTANCE, "stop_times shape_dist_traveled=-1"),
    (CALL_EXACT_UNTIMED, "stop_times timepoint=1 departure_time="),
    (TRIP_END_UNTIMED, "stop_times stop_sequence=9 arrival_time="),
    (CALL_LEAVES_EARLY, "stop_times departure_time=7:59:00"),
    (TRIP_BACK_IN_TIME, "stop_times stop_sequence=9"),
    (TRIP_DISTANCE_FALLS, "stop_times stop_sequence=9"),
    (TRIP_TOO_FAST, "stops stop_id=far stop_lat=61; stop_times stop_sequence=0 stop_id=far"),
    (SERVICE_WITHOUT_ID, "calendar service_id="),
    (SERVICE_REPEATED, "calendar"),
    (SERVICE_BAD_WEEK, "calendar sunday="),
    (SERVICE_BAD_DAY, "calendar end_date=20250229"),
    (SERVICE_ENDS_EARLY, "calendar end_date=20231231"),
    (EXCEPTION_INCOMPLETE, "calendar_dates date=2024-03-01"),
    (EXCEPTION_BAD_TYPE, "calendar_dates exception_type=0"),
    (EXCEPTION_REPEATED, "calendar_dates exception_type=1"),
    (SERVICE_NEVER_RUNS, "calendar monday=0 tuesday=0 wednesday=0 thursday=0 friday=0"),
    (SERVICE_UNUSED, "calendar service_id=new"),
    (SHAPE_INCOMPLETE, "shapes shape_pt_sequence="),
    (SHAPE_OFF_GLOBE, "shapes shape_pt_lon=181"),
    (SHAPE_REPEATED, "shapes"),
    (SHAPE_DISTANCE_FALLS, "shapes shape_pt_sequence=3"),
    (SHAPE_UNUSED, "shapes shape_id=new"),
    (FREQUENCY_UNKNOWN_TRIP, "frequencies trip_id=new"),
    (FREQUENCY_BAD_TIMES, "frequencies end_time=7:00:00"),
    (FREQUENCY_BAD_HEADWAY, "frequencies headway_secs=0"),
    (FREQUENCIES_OVERLAP, "frequencies start_time=7:00:00 end_time=8:00:01"),
    (TRANSFER_BAD_OPTION, "transfers transfer_type=6"),
    (TRANSFER_INCOMPLETE, "transfers transfer_type=4"),
    (TRANSFER_UNKNOWN_STOP, "transfers to_stop_id=new"),
    (TRANSFER_UNKNOWN_ROUTE, "transfers from_route_id=new"),
    (TRANSFER_UNKNOWN_TRIP, "transfers to_trip_id=new"),
    (TRANSFER_OFF_ROUTE, "transfers to_trip_id=morning to_route_id=new"),
    (TRANSFER_REPEATED, "transfers transfer_type=2"),
    (PATHWAY_BAD_ID, "pathways"),
    (PATHWAY_BAD_END, "pathways to_stop_id=ashby"),
    (PATHWAY_BAD_OPTION, "pathways pathway_mode=0"),
    (EXIT_GATE_BOTH_WAYS, "pathways pathway_mode=7"),
    (PATHWAY_BAD_SIZE, "pathways traversal_time=0"),
    (PLATFORM_LOCKED, "pathways from_stop_id=new to_stop_id=lift; stops stop_id=new"),
    (LEVEL_INCOMPLETE, "levels level_id=roof level_index=top"),
    (FARE_BAD_ID, "fare_attributes"),
    (FARE_BAD_PRICE, "fare_attributes currency_type=kr"),
    (FARE_BAD_OPTION, "fare_attributes transfers=3"),
    (FARE_UNKNOWN_AGENCY, "fare_attributes agency_id=other"),
    (FARE_RULE_UNKNOWN, "fare_rules route_id=new"),
    (FARE_RULE_UNKNOWN_ZONE, "fare_rules contains_id=z2"),
    (FEED_REPEATED, "feed_info"),
    (FEED_INCOMPLETE, "feed_info feed_lang="),
    (FEED_BAD_DAYS, "feed_info feed_start_date=20240301 feed_end_date=20240229"),
];

fn with_fault(fault: &str) -> Structure {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("data/feed");
    let mut builder = Structure::builder();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let (name, text) =
            (path.file_stem().unwrap().to_str().unwrap(), std::fs::read_to_string(&path).unwrap());
        let mut columns = Vec::from_iter(text.lines().next().unwrap().split(','));
        let mut rows =
            Vec::from_iter(text.lines().skip(1).map(|line| {
                HashMap::<_, _>::from_iter(columns.iter().copied().zip(line.split(',')))
            }));
        for words in
            fault.split("; ").map(|row| row.split(' ')).filter(|it| it.clone().next() == Some(name))
        {
            let changes = words.skip(1).map(|change| change.split_once('=').unwrap());
            columns.extend(Vec::from_iter(
                changes.clone().map(|it| it.0).filter(|it| !columns.contains(it)),
            ));
            rows.push(rows[0].clone().into_iter().chain(changes).collect());
        }
        let cells = rows
            .iter()
            .map(|row| columns.iter().map(|it| row.get(it).copied().filter(|it| !it.is_empty())));
        builder = builder.table(name, columns.iter().copied(), cells);
    }
    builder.build().unwrap()
}

#[test]
fn each_rule_finds_its_fault_and_no_other() {
    let sound = data("feed");
    for (rule, fault) in FAULTS {
        selects(*rule, &sound, &[]);
        let found = rule.select(&with_fault(fault)).unwrap().len();
        assert!((1..=2).contains(&found), "{}: {found} answers", rule.name());
    }
    decides(HAS_AGENCY, &sound, "true");
    decides(
        HAS_AGENCY,
        &Structure::builder().table("agency", ["agency_id"], [[Some("isle")]; 0]).build().unwrap(),
        "false",
    );
}

#[test]
fn each_rule_has_a_comment_and_a_fault() {
    let lines = Vec::from_iter(include_str!("../../src/gtfs.fo").lines());
    let rules =
        lines.windows(2).filter(|it| it[1].starts_with("deny ") || it[1].starts_with("query "));
    assert!(rules.clone().all(|it| it[0].starts_with("/// ")));
    let names = rules.map(|it| it[1].split([' ', '(']).nth(1).unwrap());
    assert!(names.eq(FAULTS.iter().map(|fault| fault.0.name())));
    assert!(FAULTS.iter().filter(|fault| fault.0.is_denial()).count() >= 60);
}

#[test]
fn a_feed_may_lack_the_optional_files_and_columns() {
    let feed = data("feed-broken.zip");
    for (rule, _) in FAULTS {
        selects(
            *rule,
            &feed,
            if rule.name() == "trip_back_in_time" { &["stop_times#3"] } else { &[] },
        );
    }
}
