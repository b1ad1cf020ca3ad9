use super::{Reader, format, reads, refuses, refuses_every_cut, warns};

const READ: &str = "n1 60.5000000 -5.0000001 n2 0.0000000 w7 1 2 r3 outer highway; \
    Node(id,lat,lon): n1,60.5000000,-5.0000001 n2,0.0000000,0.0000000; Way(id): w7; \
    WayNode(way,position,node): w7,1,n1 w7,2,n2; Step(from,to,way): n1,n2,w7; \
    Member(relation,position,member,role): r3,1,w7,outer; Tag(object,key,value): w7,highway,outer";

#[test]
fn xml() {
    let text = "<osm><node id='1' lat='60.5' lon='-5.0000001'/><node id='2' lat='0' lon='-0'/>
        <node id='9' action='delete'><tag k='a' v='b'/></node>
        <way id='7'><nd ref='1'/><nd ref='2'/><tag k='highway' v='outer'/></way>
        <relation id='3'><member type='way' ref='7' role='outer'/></relation></osm>";
    reads(&Reader::new(), text, READ);
    refuses_every_cut(&format("osm"), text, 0);
    refuses(
        &Reader::new(),
        text.replace("60.5", "north"),
        ":1: `north` is not a number of degrees",
    );
    refuses(&Reader::new(), text.replace("id='2'", "id='1'"), "history");
}

#[test]
fn an_object_that_comes_again_is_read_once_and_another_version_is_refused() {
    let node = |rest: &str| format!("<node id='1' lat='1' lon='2'{rest}</node>");
    let file = |first: &str, second: &str| {
        format!("<osm>{}<way id='1'/>{}</osm>", node(first), node(second))
    };
    let tagged = "><tag k='a' v='b'/>";
    let once = "n1 1.0000000 2.0000000 w1 a b; Node(id,lat,lon): n1,1.0000000,2.0000000; \
        Way(id): w1; WayNode(way,position,node):; Step(from,to,way):; \
        Member(relation,position,member,role):; Tag(object,key,value): n1,a,b";
    warns(&format("osm"), file(tagged, tagged), once, "`n1` comes twice");
    warns(&format("osm"), file(">", tagged), once, "`n1` comes twice");
    refuses(&format("osm"), file(tagged, "><tag k='a' v='c'/>"), "history");
    refuses(&format("osm"), file(" version='1'>", " version='2'>"), "history");
    refuses(&format("osm"), file(" version='1'>", " version='2' visible='false'>"), "history");
}

#[test]
fn a_reply_with_an_error_is_refused() {
    let reply = "<osm><way id='1'/><error>Mismatch in tags</error></osm>";
    refuses(&format("osm"), reply, "the server reports an error");
}

fn varint(number: u64) -> Vec<u8> {
    let low = number as u8 & 127;
    if number < 128 { vec![low] } else { [vec![low | 128], varint(number >> 7)].concat() }
}

fn signed(number: i64) -> u64 {
    (number << 1 ^ number >> 63) as u64
}

fn number(field: u8, number: u64) -> Vec<u8> {
    [vec![field << 3], varint(number)].concat()
}

fn bytes(field: u8, parts: &[&[u8]]) -> Vec<u8> {
    [vec![field << 3 | 2], varint(parts.concat().len() as u64), parts.concat()].concat()
}

fn block(kind: &str, content: &[u8]) -> Vec<u8> {
    let blob = bytes(1, &[content]);
    let header = [bytes(1, &[kind.as_bytes()]), number(3, blob.len() as u64)].concat();
    [&(header.len() as u32).to_be_bytes()[..], &header, &blob].concat()
}

#[test]
fn pbf_gives_the_same() {
    let node = |id, lat, lon| {
        bytes(1, &[&number(1, signed(id)), &number(8, signed(lat)), &number(9, signed(lon))])
    };
    let texts = ["", "highway", "outer"].map(|text| bytes(1, &[text.as_bytes()])).concat();
    let way =
        bytes(3, &[&number(1, 7), &bytes(2, &[&[1]]), &bytes(3, &[&[2]]), &bytes(8, &[&[2, 2]])]);
    let relation =
        bytes(4, &[&number(1, 3), &bytes(8, &[&[2]]), &bytes(9, &[&[14]]), &bytes(10, &[&[1]])]);
    let nodes = [node(1, 605_000_000, -50_000_001), node(2, 0, 0)].concat();
    let data =
        [bytes(1, &[&texts]), bytes(2, &[&nodes]), bytes(2, &[&way]), bytes(2, &[&relation])];
    let header = |feature: &str| block("OSMHeader", &bytes(4, &[feature.as_bytes()]));
    let (start, rest) = (header("OsmSchema-V0.6"), block("OSMData", &data.concat()));
    reads(&Reader::new(), [&start[..], &rest].concat(), READ);
    for len in 1..rest.len() {
        refuses(&Reader::new(), [&start[..], &rest[..len]].concat(), "cut off or damaged");
        let mut changed = rest.clone();
        changed[len] ^= 0x47;
        let _ = Reader::new().read([&start[..], &changed].concat());
    }
    refuses(&Reader::new(), header("HistoricalInformation"), "history");
    refuses(&Reader::new(), header("Other"), "needs the feature `Other`");
}
