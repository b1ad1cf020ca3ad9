//! Each rule for transit feeds passes a sound feed, and finds a fault that is planted in it.

use std::collections::HashMap;
use std::path::Path;

use fo_check_examples::gtfs::*;
use fo_check_runtime::{Query, Structure};

use crate::{data, decides, selects};

/// A fault is one or more new rows. Each is a copy of its table's first row, with some cells changed.
/// `no levels` leaves that table out, and `no levels.level_id` that column. `window` is a sound call
/// with a window, and `block` is two trips of one block at one time, with changes to the second.
const FAULTS: &[(Query, &str)] = &[
    (AGENCY_INCOMPLETE, "agency agency_url="),
    (AGENCY_WITHOUT_ID, "agency agency_id="),
    (AGENCY_REPEATED, "agency"),
    (AGENCY_OTHER_ZONE, "agency agency_timezone=Europe/Rome"),
    (AGENCY_BAD_LINK, "agency agency_url=buses.example"),
    (AGENCY_BAD_EMAIL, "agency agency_email=post"),
    (AGENCY_BAD_CODE, "agency agency_lang=en_GB"),
    (AGENCY_BAD_OPTION, "agency cemv_support=3"),
    (AGENCY_BAD_PHONE, "agency agency_phone=none"),
    (AGENCY_BAD_TEXT, "agency agency_name=Isle\nBuses"),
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
    (STOP_NEAR_ORIGIN_OR_POLE, "stops stop_lat=-89"),
    (STOP_BAD_TEXT, "stops stop_desc=Caf\u{fffd}"),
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
    (ROUTE_BAD_TEXT, "routes route_long_name=Coast\rLine"),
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
    (TRIP_BAD_TEXT, "trips trip_headsign=To\nCove"),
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
    (CALL_DISTANCE_WITHOUT_STOP, "window shape_dist_traveled=5"),
    (CALL_BAD_TEXT, "stop_times stop_headsign=To\nCove"),
    (CALL_ONE_TIME, "stop_times departure_time="),
    (CALL_EXACT_UNTIMED, "stop_times timepoint=1 departure_time="),
    (TRIP_END_UNTIMED, "stop_times stop_sequence=9 arrival_time="),
    (CALL_LEAVES_EARLY, "stop_times departure_time=7:59:00"),
    (TRIP_BACK_IN_TIME, "stop_times stop_sequence=9"),
    (TRIP_DISTANCE_FALLS, "stop_times stop_sequence=9"),
    (TRIP_BEYOND_SHAPE, "stop_times stop_sequence=9 shape_dist_traveled=5"),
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
    (SERVICE_BAD_TEXT, "calendar service_id=a\nb"),
    (EXCEPTION_BAD_TEXT, "calendar_dates service_id=a\nb"),
    (SERVICE_NEVER_RUNS, "calendar monday=0 tuesday=0 wednesday=0 thursday=0 friday=0"),
    (SERVICE_UNUSED, "calendar service_id=new"),
    (BLOCK_TRIPS_OVERLAP, "block service_id=weekdays"),
    (SHAPE_INCOMPLETE, "shapes shape_pt_sequence="),
    (SHAPE_OFF_GLOBE, "shapes shape_pt_lon=181"),
    (SHAPE_REPEATED, "shapes"),
    (SHAPE_DISTANCE_FALLS, "shapes shape_pt_sequence=3"),
    (
        SHAPE_DISTANCE_STALLS,
        "shapes shape_pt_sequence=0 shape_pt_lat=60.00001 shape_pt_lon=5.00001",
    ),
    (SHAPE_NEAR_ORIGIN_OR_POLE, "shapes shape_pt_lat=1 shape_pt_lon=-1"),
    (SHAPE_BAD_TEXT, "shapes shape_id=a\nb"),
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
    (TRANSFER_OFF_TRIP, "stops stop_id=new; transfers to_stop_id=new to_trip_id=morning"),
    (TRANSFER_REPEATED, "transfers transfer_type=2"),
    (PATHWAY_BAD_ID, "pathways"),
    (PATHWAY_BAD_END, "pathways to_stop_id=ashby"),
    (PATHWAY_SKIPS_AREAS, "stops stop_id=new location_type=4 parent_station=ashby_1"),
    (PATHWAY_BAD_OPTION, "pathways pathway_mode=0"),
    (EXIT_GATE_BOTH_WAYS, "pathways pathway_mode=7"),
    (PATHWAY_BAD_SIZE, "pathways traversal_time=0"),
    (PATHWAY_BAD_STAIRS, "pathways stair_count=0"),
    (ELEVATOR_WITHOUT_LEVELS, "pathways pathway_mode=5; no levels"),
    (ELEVATOR_END_WITHOUT_LEVEL, "pathways pathway_mode=5 to_stop_id=cove"),
    (PATHWAY_BAD_TEXT, "pathways signposted_as=Way\nout"),
    (PLATFORM_LOCKED, "pathways from_stop_id=new to_stop_id=lift; stops stop_id=new"),
    (
        NODE_LOCKED,
        "stops stop_id=new location_type=3 parent_station=ashby; pathways to_stop_id=new is_bidirectional=0",
    ),
    (STOP_WITHOUT_PATHWAY, "stops stop_id=new location_type=3 parent_station=ashby"),
    (LEVEL_INCOMPLETE, "levels level_id=roof level_index=top"),
    (LEVEL_BAD_TEXT, "levels level_name=a\nb"),
    (FARE_BAD_ID, "fare_attributes"),
    (FARE_BAD_PRICE, "fare_attributes currency_type=kr"),
    (FARE_BAD_OPTION, "fare_attributes transfers=3"),
    (FARE_UNKNOWN_AGENCY, "fare_attributes agency_id=other"),
    (FARE_BAD_TEXT, "fare_attributes fare_id=a\nb"),
    (FARE_RULE_UNKNOWN, "fare_rules route_id=new"),
    (FARE_RULE_UNKNOWN_ZONE, "fare_rules contains_id=z2"),
    (FARE_RULE_REPEATED, "fare_rules"),
    (FEED_REPEATED, "feed_info"),
    (FEED_INCOMPLETE, "feed_info feed_lang="),
    (FEED_BAD_LANGUAGE, "feed_info feed_lang=English"),
    (FEED_BAD_CONTACT, "feed_info feed_contact_url=buses.example"),
    (FEED_BAD_DAYS, "feed_info feed_start_date=20240301 feed_end_date=20240229"),
    (FEED_BAD_TEXT, "feed_info feed_version=a\nb"),
    (AREAS_AREA_ID_KEY, "areas"),
    (AREA_BAD_TEXT, "areas area_name=a\nb"),
    (STOP_AREAS_AREA_ID_STOP_ID_KEY, "stop_areas"),
    (STOP_AREAS_AREA_ID_REFERENCES, "stop_areas area_id=new"),
    (STOP_AREAS_STOP_ID_REFERENCES, "stop_areas stop_id=new"),
    (NETWORKS_NETWORK_ID_KEY, "networks network_id="),
    (NETWORK_BAD_TEXT, "networks network_name=a\nb"),
    (ROUTE_NETWORKS_ROUTE_ID_KEY, "route_networks network_id=new"),
    (ROUTE_NETWORKS_ROUTE_ID_REFERENCES, "route_networks route_id=new"),
    (ROUTE_UNKNOWN_NETWORK, "route_networks network_id=new"),
    (TIMEFRAMES_TIMEFRAME_GROUP_ID_SERVICE_ID_REQUIRED, "timeframes service_id="),
    (TIMEFRAME_UNKNOWN_SERVICE, "timeframes service_id=new"),
    (TIMEFRAME_ONE_TIME, "timeframes end_time="),
    (TIMEFRAME_BAD_TIMES, "timeframes end_time=24:00:01"),
    (TIMEFRAMES_OVERLAP, "timeframes start_time=8:59:59 end_time=10:00:00"),
    (TIMEFRAME_BAD_TEXT, "timeframes timeframe_group_id=a\nb"),
    (RIDER_CATEGORIES_RIDER_CATEGORY_ID_KEY, "rider_categories"),
    (CATEGORY_INCOMPLETE, "rider_categories is_default_fare_category=2"),
    (CATEGORY_BAD_LINK, "rider_categories eligibility_url=fares"),
    (CATEGORY_BAD_TEXT, "rider_categories rider_category_name=a\nb"),
    (FARE_MEDIA_FARE_MEDIA_ID_KEY, "fare_media"),
    (MEDIUM_BAD_TYPE, "fare_media fare_media_type=5"),
    (MEDIUM_BAD_TEXT, "fare_media fare_media_name=a\nb"),
    (FARE_PRODUCTS_FARE_PRODUCT_ID_REQUIRED, "fare_products fare_product_id="),
    (PRODUCT_REPEATED, "fare_products amount=1.00"),
    (FARE_PRODUCTS_RIDER_CATEGORY_ID_REFERENCES, "fare_products rider_category_id=new"),
    (FARE_PRODUCTS_FARE_MEDIA_ID_REFERENCES, "fare_products fare_media_id=new"),
    (PRODUCT_BAD_CURRENCY, "fare_products currency=NKR"),
    (PRODUCT_BAD_AMOUNT, "fare_products amount=40.0"),
    (
        PRODUCT_SEVERAL_DEFAULTS,
        "rider_categories rider_category_id=new; fare_products rider_category_id=new",
    ),
    (PRODUCT_BAD_TEXT, "fare_products fare_product_name=a\nb"),
    (LEG_UNKNOWN_PRODUCT, "fare_leg_rules fare_product_id="),
    (LEG_UNKNOWN_NETWORK, "fare_leg_rules network_id=new"),
    (LEG_UNKNOWN_AREA, "fare_leg_rules to_area_id=new"),
    (LEG_UNKNOWN_TIMEFRAME, "fare_leg_rules to_timeframe_group_id=new"),
    (LEG_BAD_PRIORITY, "fare_leg_rules rule_priority=-1"),
    (LEG_REPEATED, "fare_leg_rules leg_group_id=new"),
    (LEG_BAD_TEXT, "fare_leg_rules leg_group_id=a\nb"),
    (JOIN_UNKNOWN_NETWORK, "fare_leg_join_rules to_network_id="),
    (JOIN_BAD_STOP, "fare_leg_join_rules to_stop_id="),
    (JOIN_REPEATED, "fare_leg_join_rules"),
    (FARE_TRANSFER_UNKNOWN_GROUP, "fare_transfer_rules to_leg_group_id=new"),
    (FARE_TRANSFER_RULES_FARE_PRODUCT_ID_REFERENCES, "fare_transfer_rules fare_product_id=new"),
    (FARE_TRANSFER_BAD_TYPE, "fare_transfer_rules fare_transfer_type=3"),
    (FARE_TRANSFER_BAD_COUNT, "fare_transfer_rules transfer_count=0"),
    (FARE_TRANSFER_BAD_LIMIT, "fare_transfer_rules duration_limit_type="),
    (FARE_TRANSFER_REPEATED, "fare_transfer_rules fare_transfer_type=1"),
    (LOCATION_GROUPS_LOCATION_GROUP_ID_KEY, "location_groups"),
    (GROUP_NAMED_AS_STOP, "location_groups location_group_id=cove"),
    (ZONE_NAMED_AS_STOP, "window location_id=villages"),
    (GROUP_BAD_TEXT, "location_groups location_group_name=a\nb"),
    (LOCATION_GROUP_STOPS_LOCATION_GROUP_ID_STOP_ID_KEY, "location_group_stops stop_id="),
    (
        LOCATION_GROUP_STOPS_LOCATION_GROUP_ID_REFERENCES,
        "location_group_stops location_group_id=new",
    ),
    (LOCATION_GROUP_STOPS_STOP_ID_REFERENCES, "location_group_stops stop_id=new"),
    (BOOKING_RULES_BOOKING_RULE_ID_KEY, "booking_rules"),
    (BOOKING_BAD_TYPE, "booking_rules booking_type=3"),
    (BOOKING_BAD_NOTICE, "booking_rules prior_notice_last_time=17:00"),
    (BOOKING_INCOMPLETE, "booking_rules booking_type=1"),
    (BOOKING_NOTICE_MISPLACED, "booking_rules prior_notice_duration_min=30"),
    (BOOKING_BAD_START, "booking_rules booking_type=2 prior_notice_start_day=7"),
    (
        BOOKING_CLOSES_EARLY,
        "booking_rules prior_notice_duration_min=30 prior_notice_duration_max=9",
    ),
    (BOOKING_UNKNOWN_SERVICE, "booking_rules prior_notice_service_id=new"),
    (BOOKING_BAD_CONTACT, "booking_rules info_url=here"),
    (BOOKING_BAD_TEXT, "booking_rules message=Ring\nus"),
    (TRANSLATIONS_TABLE_NAME_FIELD_NAME_LANGUAGE_TRANSLATION_REQUIRED, "translations translation="),
    (TRANSLATION_BAD_LANGUAGE, "translations language=nb_NO"),
    (TRANSLATION_WITHOUT_TARGET, "translations record_id="),
    (TRANSLATION_EXTRA_TARGET, "translations field_value=Cove"),
    (TRANSLATION_UNKNOWN_RECORD, "translations record_id=new"),
    (TRANSLATION_REPEATED, "translations translation=Bukta"),
    (TRANSLATION_BAD_TEXT, "translations translation=a\nb"),
    (ATTRIBUTIONS_ATTRIBUTION_ID_UNIQUE, "attributions"),
    (ATTRIBUTIONS_ORGANIZATION_NAME_REQUIRED, "attributions organization_name="),
    (ATTRIBUTIONS_AGENCY_ID_REFERENCES, "attributions agency_id=new"),
    (ATTRIBUTIONS_ROUTE_ID_REFERENCES, "attributions route_id=new"),
    (ATTRIBUTIONS_TRIP_ID_REFERENCES, "attributions trip_id=new"),
    (ATTRIBUTION_BAD_OPTION, "attributions is_operator=2"),
    (ATTRIBUTION_BAD_CONTACT, "attributions attribution_email=post"),
    (ATTRIBUTION_BAD_TEXT, "attributions organization_name=a\nb"),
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
    (AGENCY_BAD_CODE, "agency agency_timezone=Europe/Olso", &["agency#2"]),
    (AGENCY_BAD_CODE, "agency agency_timezone=US/Pacific agency_lang=de-CH-1996", &[]),
    (AGENCY_BAD_CODE, "agency agency_lang=en-US-US", &["agency#2"]),
    (AGENCY_BAD_LINK, "agency agency_url=http://buses.example:65536", &["agency#2"]),
    (AGENCY_BAD_LINK, "agency agency_url=http://10.0.0.256/", &["agency#2"]),
    (AGENCY_BAD_LINK, "agency agency_url=http://buses,example", &["agency#2"]),
    (
        AGENCY_BAD_LINK,
        "agency agency_url=http://10.0.0.255:65535/ agency_fare_url=HTTPS://øy.example?a#b",
        &[],
    ),
    (STOP_NEAR_ORIGIN_OR_POLE, "stops stop_lat=0 stop_lon=1.1; stops stop_lat=88.9", &[]),
    (CALL_BAD_SEQUENCE, "stop_times stop_sequence=2147483648", &["stop_times#4"]),
    (CALL_BAD_TIME, "stop_times departure_time=8:00", &["stop_times#4"]),
    (CALL_ONE_TIME, "window", &[]),
    (TRIP_BEYOND_SHAPE, "stop_times stop_sequence=9 stop_id=cove shape_dist_traveled=5", &[]),
    (
        TRIP_BEYOND_SHAPE,
        "stop_times stop_sequence=8 shape_dist_traveled=5; stop_times stop_sequence=9 stop_id=cove shape_dist_traveled=6",
        &[],
    ),
    (BLOCK_TRIPS_OVERLAP, "block service_id=weekdays", &["trips#2", "trips#3"]),
    (BLOCK_TRIPS_OVERLAP, "block block_id=other", &[]),
    (
        BLOCK_TRIPS_OVERLAP,
        "block service_id=other; calendar service_id=other monday=0 tuesday=0 wednesday=0 thursday=0 friday=0 sunday=1",
        &[],
    ),
    (
        BLOCK_TRIPS_OVERLAP,
        "block service_id=other; calendar service_id=other start_date=20250101 end_date=20251231",
        &[],
    ),
    (
        BLOCK_TRIPS_OVERLAP,
        "block service_id=other; calendar service_id=other start_date=20240229 end_date=20240229",
        &[],
    ),
    (
        BLOCK_TRIPS_OVERLAP,
        "block service_id=other; calendar service_id=other start_date=20240229 end_date=20240301",
        &["trips#2", "trips#3"],
    ),
    (
        BLOCK_TRIPS_OVERLAP,
        "block service_id=other; calendar_dates service_id=other exception_type=1",
        &[],
    ),
    (
        BLOCK_TRIPS_OVERLAP,
        "block service_id=other; calendar_dates service_id=other exception_type=1 date=20240302",
        &[],
    ),
    (
        BLOCK_TRIPS_OVERLAP,
        "block service_id=other; calendar_dates service_id=other exception_type=1 date=20240301",
        &["trips#2", "trips#3"],
    ),
    (
        BLOCK_TRIPS_OVERLAP,
        "block service_id=other; calendar service_id=other monday=0 tuesday=0 wednesday=0 thursday=0 friday=0 sunday=1; calendar_dates exception_type=1 date=20240303",
        &["trips#2", "trips#3"],
    ),
    (
        BLOCK_TRIPS_OVERLAP,
        "trips block_id=bus; trips trip_id=next block_id=bus; stop_times trip_id=next arrival_time=8:11:00 departure_time=8:11:00; stop_times trip_id=next arrival_time=9:00:00 departure_time=9:00:00",
        &[],
    ),
    (
        BLOCK_TRIPS_OVERLAP,
        "trips block_id=bus; stop_times arrival_time=8:20:00 departure_time=8:25:00; trips trip_id=next block_id=bus; stop_times trip_id=next arrival_time=8:20:00 departure_time=8:25:00; stop_times trip_id=next arrival_time=9:00:00 departure_time=9:00:00",
        &[],
    ),
    (SHAPE_DISTANCE_STALLS, "shapes shape_pt_sequence=0 shape_pt_lon=5.00001", &[]),
    (TRANSFER_OFF_TRIP, "transfers from_trip_id=morning to_stop_id=ashby to_trip_id=morning", &[]),
    (
        NODE_LOCKED,
        "stops stop_id=new location_type=3 parent_station=ashby; pathways to_stop_id=new",
        &[],
    ),
    (FARE_BAD_PRICE, "fare_attributes currency_type=NKR", &["fare_attributes#2"]),
    (TIMEFRAME_BAD_TIMES, "timeframes end_time=24:00:00; timeframes start_time= end_time=", &[]),
    (TIMEFRAME_BAD_TIMES, "timeframes end_time=7:00:00", &["timeframes#2"]),
    (TIMEFRAMES_OVERLAP, "timeframes start_time=9:00:00 end_time=10:00:00", &[]),
    (TIMEFRAMES_OVERLAP, "timeframes start_time= end_time=", &["timeframes#1", "timeframes#2"]),
    (
        PRODUCT_BAD_AMOUNT,
        "fare_products amount=-1.00; fare_products amount=200 currency=JPY; fare_products amount=0.250 currency=KWD",
        &[],
    ),
    (PRODUCT_BAD_AMOUNT, "fare_products currency=JPY", &["fare_products#3"]),
    (PRODUCT_SEVERAL_DEFAULTS, "fare_products fare_media_id=", &[]),
    (LEG_UNKNOWN_NETWORK, "routes network_id=new; fare_leg_rules network_id=new", &[]),
    (JOIN_BAD_STOP, "fare_leg_join_rules to_stop_id=ashby_door", &["fare_leg_join_rules#2"]),
    (FARE_TRANSFER_BAD_COUNT, "fare_transfer_rules transfer_count=", &["fare_transfer_rules#2"]),
    (FARE_TRANSFER_BAD_COUNT, "fare_transfer_rules to_leg_group_id=", &["fare_transfer_rules#2"]),
    (
        FARE_TRANSFER_BAD_COUNT,
        "fare_transfer_rules transfer_count=-1; fare_transfer_rules to_leg_group_id= transfer_count=",
        &[],
    ),
    (FARE_TRANSFER_BAD_LIMIT, "fare_transfer_rules duration_limit=", &["fare_transfer_rules#2"]),
    (
        BOOKING_BAD_START,
        "booking_rules prior_notice_start_day=7 prior_notice_start_time=8:00:00",
        &["booking_rules#4"],
    ),
    (TRANSLATION_WITHOUT_TARGET, "translations table_name=feed_info record_id=", &[]),
    (TRANSLATION_EXTRA_TARGET, "translations record_sub_id=1", &["translations#4"]),
    (
        TRANSLATION_UNKNOWN_RECORD,
        "translations table_name=stop_times record_id=morning record_sub_id=4",
        &["translations#4"],
    ),
    (TRANSLATION_UNKNOWN_RECORD, "translations table_name=routes", &["translations#4"]),
];

const WINDOW: &str = "stop_times stop_sequence=4 stop_id= location_id=zone arrival_time= departure_time= \
    shape_dist_traveled= start_pickup_drop_off_window=9:00:00 end_pickup_drop_off_window=12:00:00 \
    pickup_type=2 drop_off_type=1";

const BLOCK: &str = "stop_times trip_id=other; stop_times trip_id=other stop_sequence=2 \
    arrival_time=8:30:00 departure_time=8:30:00; trips block_id=bus; trips trip_id=other block_id=bus";

fn with_fault(fault: &str) -> Structure {
    let expanded = |row: &str| match (row.strip_prefix("window"), row.strip_prefix("block")) {
        (Some(changes), _) => format!("{WINDOW}{changes}"),
        (_, Some(changes)) => format!("{BLOCK}{changes}"),
        _ => row.to_string(),
    };
    let fault = Vec::from_iter(fault.split("; ").map(expanded)).join("; ");
    let fault = Vec::from_iter(fault.split("; "));
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("data/feed");
    let mut builder = Structure::builder();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let (name, text) =
            (path.file_stem().unwrap().to_str().unwrap(), std::fs::read_to_string(&path).unwrap());
        if fault.contains(&format!("no {name}").as_str()) {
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
        columns.retain(|it| !fault.contains(&format!("no {name}.{it}").as_str()));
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
        (HAS_FEED_INFO, "no feed_info", "false"),
        (HAS_FEED_INFO, "no feed_info; no translations", "true"),
        (NETWORKS_IN_ONE_PLACE, "routes network_id=buses", "false"),
        (NETWORKS_IN_ONE_PLACE, "routes network_id=buses; no networks; no route_networks", "true"),
    ] {
        decides(rule, &data("feed"), "true");
        decides(rule, &with_fault(fault), verdict);
    }
    selects(TRIP_UNKNOWN_ROUTE, &with_fault("no routes"), &["trips#1"]);
}

#[test]
fn a_missing_column_is_a_finding() {
    let (sound, small) = (data("feed"), data("feed-broken.zip"));
    let columns = [
        (AGENCY_COLUMNS, "agency.agency_timezone"),
        (STOPS_COLUMNS, "stops.stop_id"),
        (ROUTES_COLUMNS, "routes.route_type"),
        (TRIPS_COLUMNS, "trips.trip_id"),
        (STOP_TIMES_COLUMNS, "stop_times.stop_sequence"),
        (CALENDAR_COLUMNS, "calendar.end_date"),
        (CALENDAR_DATES_COLUMNS, "calendar_dates.exception_type"),
        (SHAPES_COLUMNS, "shapes.shape_pt_sequence"),
        (FREQUENCIES_COLUMNS, "frequencies.headway_secs"),
        (TRANSFERS_COLUMNS, "transfers.transfer_type"),
        (PATHWAYS_COLUMNS, "pathways.is_bidirectional"),
        (LEVELS_COLUMNS, "levels.level_index"),
        (FARE_ATTRIBUTES_COLUMNS, "fare_attributes.payment_method"),
        (FARE_RULES_COLUMNS, "fare_rules.fare_id"),
        (FEED_INFO_COLUMNS, "feed_info.feed_lang"),
        (AREAS_COLUMNS, "areas.area_id"),
        (STOP_AREAS_COLUMNS, "stop_areas.stop_id"),
        (NETWORKS_COLUMNS, "networks.network_id"),
        (ROUTE_NETWORKS_COLUMNS, "route_networks.route_id"),
        (TIMEFRAMES_COLUMNS, "timeframes.service_id"),
        (RIDER_CATEGORIES_COLUMNS, "rider_categories.is_default_fare_category"),
        (FARE_MEDIA_COLUMNS, "fare_media.fare_media_type"),
        (FARE_PRODUCTS_COLUMNS, "fare_products.currency"),
        (FARE_LEG_RULES_COLUMNS, "fare_leg_rules.fare_product_id"),
        (FARE_LEG_JOIN_RULES_COLUMNS, "fare_leg_join_rules.to_network_id"),
        (FARE_TRANSFER_RULES_COLUMNS, "fare_transfer_rules.fare_transfer_type"),
        (LOCATION_GROUPS_COLUMNS, "location_groups.location_group_id"),
        (LOCATION_GROUP_STOPS_COLUMNS, "location_group_stops.stop_id"),
        (BOOKING_RULES_COLUMNS, "booking_rules.booking_type"),
        (TRANSLATIONS_COLUMNS, "translations.translation"),
        (ATTRIBUTIONS_COLUMNS, "attributions.organization_name"),
    ];
    assert_eq!(columns.len(), include_str!("../../src/gtfs.fo").matches("_columns:").count());
    for (rule, column) in columns {
        decides(rule, &sound, "true");
        decides(rule, &small, "true");
        decides(rule, &with_fault(&format!("no {column}")), "false");
    }
    let header = Structure::builder().table("levels", ["level_id"], [[Some("street")]; 0]);
    decides(LEVELS_COLUMNS, &header.build().unwrap(), "false");
}

/// The name of the denial, advice or constraint that starts on this line.
fn name_of(line: &str) -> Option<String> {
    let (kind, rest) = line.split_once(' ')?;
    let (name, rest) = rest.split_once('(')?;
    match kind {
        "deny" | "warn" => Some(name.into()),
        "key" | "unique" | "required" | "references" => {
            Some(format!("{name}_{}_{kind}", rest.split_once(')')?.0.replace(", ", "_")))
        }
        _ => None,
    }
}

#[test]
fn each_rule_has_a_comment_and_a_fault() {
    let lines = Vec::from_iter(include_str!("../../src/gtfs.fo").lines());
    let mut rules =
        lines.windows(2).filter(|it| it[1].starts_with("check ") || name_of(it[1]).is_some());
    assert!(rules.all(|it| it[0].starts_with("/// ")));
    let names = lines.iter().filter_map(|line| name_of(line));
    // A table that is built in memory has no faults of form.
    let names = names.filter(|name| name != "short_row" && name != "bad_form");
    assert!(names.eq(FAULTS.iter().map(|fault| fault.0.name())));
    assert!(FAULTS.iter().filter(|fault| fault.0.is_denial()).count() >= 200);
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
