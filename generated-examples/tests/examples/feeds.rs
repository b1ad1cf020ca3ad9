//! Each rule for transit feeds passes a sound feed, and finds a fault that is planted in it.

use std::collections::HashMap;
use std::path::Path;

use fo_check_examples::gtfs::*;
use fo_check_runtime::{Query, Structure};

use crate::{data, decides, selects};

/// A fault is one or more new rows. Each is a copy of its table's first row, with some cells changed.
/// `no levels` leaves that table out, and `window` is a sound call with a window.
const FAULTS: &[(Query, &str)] = &[
    (AGENCY_INCOMPLETE, "agency agency_url="),
    (AGENCY_WITHOUT_ID, "agency agency_id="),
    (AGENCY_REPEATED, "agency"),
    (AGENCY_OTHER_ZONE, "agency agency_timezone=Europe/Rome"),
    (AGENCY_BAD_LINK, "agency agency_url=buses.example"),
    (AGENCY_BAD_EMAIL, "agency agency_email=post"),
    (AGENCY_BAD_CODE, "agency agency_lang=en_GB"),
    (AGENCY_BAD_OPTION, "agency cemv_support=3"),
    (STOP_WITHOUT_ID, "stops stop_id="),
    (STOP_REPEATED, "stops"),
    (STOP_WITHOUT_NAME, "stops stop_name="),
    (STOP_WITHOUT_PLACE, "stops stop_lon="),
    (STOP_OFF_GLOBE, "stops stop_lat=91"),
    (STOP_BAD_OPTION, "stops location_type=5"),
    (STOP_ACCESS_MISPLACED, "stops stop_access=0"),
    (STOP_BAD_ZONE, "stops stop_timezone=+01:00"),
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
    (CALL_UNKNOWN_GROUP, "stop_times location_group_id=new"),
    (CALL_UNKNOWN_BOOKING, "stop_times drop_off_booking_rule_id=new"),
    (CALL_SEVERAL_PLACES, "stop_times location_id=zone"),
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
    (WINDOW_INCOMPLETE, "window end_pickup_drop_off_window="),
    (WINDOW_BAD_TIME, "window start_pickup_drop_off_window=9:05"),
    (WINDOW_ENDS_EARLY, "window end_pickup_drop_off_window=8:00:00"),
    (WINDOW_WITH_TIMES, "window departure_time=9:00:00"),
    (WINDOW_BAD_BOARDING, "window pickup_type=3"),
    (WINDOW_CONTINUOUS, "window continuous_drop_off=0"),
    (WINDOW_ON_CONTINUOUS_ROUTE, "window; routes continuous_pickup=2"),
    (WINDOWS_OVERLAP, "window; window stop_sequence=5"),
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
    (TRANSFER_BAD_STOP, "transfers to_stop_id=ashby_door"),
    (TRANSFER_UNKNOWN_ROUTE, "transfers from_route_id=new"),
    (TRANSFER_UNKNOWN_TRIP, "transfers to_trip_id=new"),
    (TRANSFER_OFF_ROUTE, "transfers to_trip_id=morning to_route_id=new"),
    (TRANSFER_REPEATED, "transfers transfer_type=2"),
    (PATHWAY_BAD_ID, "pathways"),
    (PATHWAY_BAD_END, "pathways to_stop_id=ashby"),
    (PATHWAY_SKIPS_AREAS, "stops stop_id=new location_type=4 parent_station=ashby_1"),
    (PATHWAY_BAD_OPTION, "pathways pathway_mode=0"),
    (EXIT_GATE_BOTH_WAYS, "pathways pathway_mode=7"),
    (PATHWAY_BAD_SIZE, "pathways traversal_time=0"),
    (PATHWAY_BAD_STAIRS, "pathways stair_count=0"),
    (ELEVATOR_WITHOUT_LEVELS, "pathways pathway_mode=5; no levels"),
    (PLATFORM_LOCKED, "pathways from_stop_id=new to_stop_id=lift; stops stop_id=new"),
    (STOP_WITHOUT_PATHWAY, "stops stop_id=new location_type=3 parent_station=ashby"),
    (LEVEL_INCOMPLETE, "levels level_id=roof level_index=top"),
    (FARE_BAD_ID, "fare_attributes"),
    (FARE_BAD_PRICE, "fare_attributes currency_type=kr"),
    (FARE_BAD_OPTION, "fare_attributes transfers=3"),
    (FARE_UNKNOWN_AGENCY, "fare_attributes agency_id=other"),
    (FARE_RULE_UNKNOWN, "fare_rules route_id=new"),
    (FARE_RULE_UNKNOWN_ZONE, "fare_rules contains_id=z2"),
    (FARE_RULE_REPEATED, "fare_rules"),
    (FEED_REPEATED, "feed_info"),
    (FEED_INCOMPLETE, "feed_info feed_lang="),
    (FEED_BAD_LANGUAGE, "feed_info feed_lang=English"),
    (FEED_BAD_CONTACT, "feed_info feed_contact_url=buses.example"),
    (FEED_BAD_DAYS, "feed_info feed_start_date=20240301 feed_end_date=20240229"),
];

/// The edges of the rules: new rows as above, with all the answers, which may be none.
const EDGES: &[(Query, &str, &[&str])] = &[
    (AGENCY_OTHER_ZONE, "agency agency_timezone=", &[]),
    (AGENCY_BAD_LINK, "agency agency_url=https:///buses", &["agency#2"]),
    (AGENCY_BAD_EMAIL, "agency agency_email=post@buses", &["agency#2"]),
    (AGENCY_BAD_CODE, "agency agency_lang=zh-Hant-TW agency_timezone=America/Port-au-Prince", &[]),
    (STOP_REPEATED, "stops stop_id=; stops stop_id=", &[]),
    (STOP_OFF_GLOBE, "stops stop_lat= stop_lon=181", &["stops#6"]),
    (STOP_OFF_GLOBE, "stops stop_lat=0:01", &["stops#6"]),
    (STOP_OFF_GLOBE, "stops stop_lat=6e1 stop_lon=-.5", &[]),
    (STOP_BAD_OPTION, "stops location_type=1.0", &["stops#6"]),
    (STOP_BAD_OPTION, "stops stop_access=2", &["stops#6"]),
    (STOP_WITHOUT_PARENT, "stops location_type=5", &[]),
    (PARENT_NO_PLATFORM, "stops location_type=4; stops stop_id= location_type=1", &[]),
    (STOP_FAR_FROM_PARENT, "stops stop_id=", &[]),
    (STATION_EMPTY, "stops stop_id= location_type=1", &["stops#6"]),
    (ROUTE_REPEATED, "routes route_id=; routes route_id=", &[]),
    (ROUTE_BAD_TYPE, "routes route_type=1e2", &["routes#2"]),
    (ROUTE_BAD_OPTION, "routes cemv_support=3", &["routes#2"]),
    (ROUTE_UNREADABLE, "routes route_color=000000", &["routes#2"]),
    (ROUTE_UNREADABLE, "routes route_color= route_text_color=ffffff", &["routes#2"]),
    (ROUTE_UNREADABLE, "routes route_color=00E000 route_text_color=000000", &[]),
    (TRIP_REPEATED, "trips trip_id=; trips trip_id=", &[]),
    (TRIP_BAD_OPTION, "trips cars_allowed=3", &["trips#2"]),
    (TRIP_WITHOUT_SHAPE, "routes route_id= continuous_pickup=0; trips route_id= shape_id=", &[]),
    (TRIP_TOO_SHORT, "trips trip_id=; stop_times trip_id=; stop_times trip_id=", &["trips#2"]),
    (CALL_UNKNOWN_STOP, "window", &[]),
    (CALL_SEVERAL_PLACES, "window", &[]),
    (CALL_AT_NO_PLATFORM, "window; stops stop_id= location_type=1", &[]),
    (CALL_BAD_SEQUENCE, "stop_times stop_sequence=9:05", &["stop_times#4"]),
    (CALL_REPEATED, "stop_times trip_id=; stop_times trip_id=", &[]),
    (CALL_BAD_TIME, "stop_times arrival_time=0008:00:00", &["stop_times#4"]),
    (CALL_BAD_TIME, "stop_times arrival_time=8:00:00 departure_time=100:00:00", &[]),
    (CALL_BAD_DISTANCE, "stop_times shape_dist_traveled=9:05", &["stop_times#4"]),
    (TRIP_END_UNTIMED, "window", &[]),
    (TRIP_END_UNTIMED, "stop_times stop_sequence= arrival_time=", &[]),
    (TRIP_BACK_IN_TIME, "stop_times stop_sequence=9 arrival_time=", &["stop_times#4"]),
    (
        TRIP_BACK_IN_TIME,
        "stop_times stop_sequence=0 arrival_time=8:01:00 departure_time=",
        &["stop_times#1"],
    ),
    (
        TRIP_BACK_IN_TIME,
        "stop_times stop_sequence=9 arrival_time=9:00:00 departure_time=; stop_times stop_sequence=10 arrival_time= departure_time=8:30:00",
        &["stop_times#5"],
    ),
    (TRIP_BACK_IN_TIME, "stop_times stop_sequence=9 arrival_time= departure_time=8:11:00", &[]),
    (TRIP_DISTANCE_FALLS, "stop_times stop_sequence=9 shape_dist_traveled=4.60", &["stop_times#4"]),
    (
        TRIP_TOO_FAST,
        "stops stop_id=far stop_lat=61; stop_times stop_sequence=0 stop_id=far departure_time=",
        &["stop_times#4"],
    ),
    (
        TRIP_TOO_FAST,
        "stops stop_id=far stop_lat=61; stop_times stop_sequence=4 arrival_time= departure_time=; stop_times stop_sequence=9 stop_id=far arrival_time=",
        &["stop_times#3"],
    ),
    (
        WINDOW_INCOMPLETE,
        "window start_pickup_drop_off_window= end_pickup_drop_off_window=",
        &["stop_times#4"],
    ),
    (WINDOW_INCOMPLETE, "window", &[]),
    (WINDOW_ENDS_EARLY, "window end_pickup_drop_off_window=09:00:00", &["stop_times#4"]),
    (WINDOW_ENDS_EARLY, "window", &[]),
    (WINDOW_BAD_BOARDING, "window drop_off_type=", &["stop_times#4"]),
    (WINDOW_BAD_BOARDING, "window drop_off_type=3", &[]),
    (WINDOW_CONTINUOUS, "window continuous_pickup=1", &[]),
    (WINDOWS_OVERLAP, "window; window stop_sequence=5 pickup_type=1 drop_off_type=2", &[]),
    (
        WINDOWS_OVERLAP,
        "window; window start_pickup_drop_off_window=12:00:00 end_pickup_drop_off_window=13:00:00",
        &[],
    ),
    (SERVICE_REPEATED, "calendar service_id=; calendar service_id=", &[]),
    (SERVICE_BAD_WEEK, "calendar sunday=1.0", &["calendar#2"]),
    (EXCEPTION_REPEATED, "calendar_dates date=; calendar_dates date=", &[]),
    (SERVICE_NEVER_RUNS, "calendar start_date=20240302 end_date=20240303", &["calendar#2"]),
    (SERVICE_NEVER_RUNS, "calendar start_date=20240229 end_date=20240229", &["calendar#2"]),
    (SERVICE_NEVER_RUNS, "calendar start_date=20240229 end_date=20240301", &[]),
    (SERVICE_NEVER_RUNS, "calendar start_date=20240302 end_date=20240304", &[]),
    (SHAPE_INCOMPLETE, "shapes shape_pt_sequence=3.0", &["shapes#3"]),
    (SHAPE_OFF_GLOBE, "shapes shape_pt_lat=0:01", &["shapes#3"]),
    (SHAPE_REPEATED, "shapes shape_id=; shapes shape_id=", &[]),
    (SHAPE_DISTANCE_FALLS, "shapes shape_pt_sequence=3 shape_dist_traveled=4.6", &["shapes#3"]),
    (SHAPE_DISTANCE_FALLS, "shapes shape_pt_sequence=0", &[]),
    (FREQUENCY_BAD_TIMES, "frequencies end_time=08:00:00", &["frequencies#3"]),
    (FREQUENCY_BAD_HEADWAY, "frequencies headway_secs=0:30", &["frequencies#3"]),
    (FREQUENCIES_OVERLAP, "frequencies trip_id=; frequencies trip_id=", &[]),
    (TRANSFER_INCOMPLETE, "transfers transfer_type= to_stop_id=", &["transfers#2"]),
    (TRANSFER_BAD_STOP, "transfers transfer_type=4 to_stop_id=ashby", &["transfers#2"]),
    (TRANSFER_BAD_STOP, "transfers to_stop_id=ashby", &[]),
    (TRANSFER_OFF_ROUTE, "transfers to_route_id=new; trips trip_id=", &[]),
    (PATHWAY_BAD_END, "pathways to_stop_id=; stops stop_id=", &["pathways#2"]),
    (PATHWAY_BAD_END, "pathways to_stop_id=new; stops stop_id=new stop_access=1", &["pathways#2"]),
    (PATHWAY_BAD_SIZE, "pathways traversal_time=1.5", &["pathways#2"]),
    (PATHWAY_BAD_SIZE, "pathways max_slope=8%", &["pathways#2"]),
    (ELEVATOR_WITHOUT_LEVELS, "pathways pathway_mode=5", &[]),
    (PLATFORM_LOCKED, "stops stop_id=new parent_station=ashby", &["stops#6"]),
    (PLATFORM_LOCKED, "stops stop_id=new parent_station=ashby stop_access=1", &[]),
    (PLATFORM_LOCKED, "stops stop_id=new parent_station=ashby; no pathways", &[]),
    (PLATFORM_LOCKED, "stops stop_id=new location_type=4 parent_station=ashby_1", &["stops#6"]),
    (
        PLATFORM_LOCKED,
        "stops stop_id=new parent_station=ashby; stops stop_id=front location_type=4 parent_station=new; pathways to_stop_id=front",
        &[],
    ),
    (
        PLATFORM_LOCKED,
        "stops stop_id=new parent_station=ashby; pathways to_stop_id=new is_bidirectional=0",
        &["stops#6"],
    ),
    (
        PLATFORM_LOCKED,
        "stops stop_id=new parent_station=ashby; pathways from_stop_id=new to_stop_id=ashby_door is_bidirectional=0",
        &["stops#6"],
    ),
    (
        PLATFORM_LOCKED,
        "stops stop_id=new parent_station=ashby; pathways to_stop_id=new is_bidirectional=0; pathways from_stop_id=new to_stop_id=ashby_door is_bidirectional=0",
        &[],
    ),
    (
        PLATFORM_LOCKED,
        "stops stop_id=new parent_station=ashby; pathways to_stop_id=new is_bidirectional=0; stop_times stop_id=new drop_off_type=1",
        &[],
    ),
    (
        PLATFORM_LOCKED,
        "stops stop_id=new parent_station=ashby; pathways from_stop_id=new to_stop_id=ashby_door is_bidirectional=0; stop_times stop_id=new pickup_type=1",
        &[],
    ),
    (LEVEL_INCOMPLETE, "levels level_id=roof level_index=1:00", &["levels#2"]),
    (FARE_BAD_PRICE, "fare_attributes price=2:50", &["fare_attributes#2"]),
    (FARE_BAD_OPTION, "fare_attributes transfer_duration=-1", &["fare_attributes#2"]),
];

const WINDOW: &str = "stop_times stop_sequence=4 stop_id= location_id=zone arrival_time= departure_time= \
    shape_dist_traveled= start_pickup_drop_off_window=9:00:00 end_pickup_drop_off_window=12:00:00 \
    pickup_type=2 drop_off_type=1";

fn with_fault(fault: &str) -> Structure {
    let fault = Vec::from_iter(fault.split("; ").map(|row| match row.strip_prefix("window") {
        Some(changes) => format!("{WINDOW}{changes}"),
        None => row.to_string(),
    }));
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("data/feed");
    let mut builder = Structure::builder();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let (name, text) =
            (path.file_stem().unwrap().to_str().unwrap(), std::fs::read_to_string(&path).unwrap());
        if fault.contains(&format!("no {name}")) {
            continue;
        }
        let mut columns = Vec::from_iter(text.lines().next().unwrap().split(','));
        let mut rows =
            Vec::from_iter(text.lines().skip(1).map(|line| {
                HashMap::<_, _>::from_iter(columns.iter().copied().zip(line.split(',')))
            }));
        for words in
            fault.iter().map(|row| row.split(' ')).filter(|it| it.clone().next() == Some(name))
        {
            let changes = words.skip(1).map(|change| change.split_once('=').unwrap());
            for (column, _) in changes.clone() {
                if !columns.contains(&column) {
                    columns.push(column);
                }
            }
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
fn the_rules_draw_their_lines_where_the_reference_does() {
    for (rule, fault, answers) in EDGES {
        println!("{}: {fault}", rule.name());
        selects(*rule, &with_fault(fault), answers);
    }
}

#[test]
fn a_missing_table_is_a_finding() {
    for (rule, fault, verdict) in [
        (HAS_AGENCY, "no agency", "false"),
        (HAS_STOPS, "no stops", "false"),
        (HAS_STOPS, "no stops; window", "true"),
        (HAS_ROUTES, "no routes", "false"),
        (HAS_TRIPS, "no trips", "false"),
        (HAS_STOP_TIMES, "no stop_times", "false"),
        (HAS_CALENDAR, "no calendar", "true"),
        (HAS_CALENDAR, "no calendar; no calendar_dates", "false"),
    ] {
        decides(rule, &data("feed"), "true");
        decides(rule, &with_fault(fault), verdict);
    }
    selects(TRIP_UNKNOWN_ROUTE, &with_fault("no routes"), &["trips#1"]);
}

#[test]
fn each_rule_has_a_comment_and_a_fault() {
    let lines = Vec::from_iter(include_str!("../../src/gtfs.fo").lines());
    let rules =
        lines.windows(2).filter(|it| it[1].starts_with("deny ") || it[1].starts_with("query "));
    assert!(rules.clone().all(|it| it[0].starts_with("/// ")));
    let names = rules.map(|it| it[1].split([' ', '(']).nth(1).unwrap());
    // A table that is built in memory has no short rows.
    let names = names.filter(|&name| name != "short_row");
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
