use super::{Reader, format, reads, refuses, refuses_every_cut};

const MAP: &str = r#"<?xml version="1.0"?>
<graphml xmlns:y="urn:example">
  <key id="k" for="node" attr.name="kind"><default>town</default></key>
  <key id="w" for="edge" attr.name="km"/> <key id="g" for="node" yfiles.type="nodegraphics"/>
  <graph edgedefault="undirected">
    <node id="a"><data key="kind"/></node>
    <node id="b"><data key="k">R&amp;D <![CDATA[<1>]]></data><data key="g"><y:Label>x</y:Label></data></node>
    <edge source="a" target="b"><data key="w">2.5</data></edge>
    <edge source="b" target="c" directed="true"/> <node id="c"/>
  </graph>
</graphml>"#;

fn map() -> String {
    MAP.replace(r#"<data key="kind"/>"#, "")
}

#[test]
fn attributes_are_columns_and_each_edge_has_its_direction() {
    let tables = "Node(id,kind): a,town b,R&D <1> c,town; Edge(source,target,km): a,b,2.5 b,c,_";
    reads(&Reader::new(), map(), &format!("a b c town R&D <1> 2.5; E: a,b b,a b,c; {tables}"));
    refuses(&Reader::new(), MAP, ":6: no `key` declares `kind`");
    refuses_every_cut(&format("graphml"), map(), 0);
}

#[test]
fn a_declared_encoding_holds() {
    let text = b"<?xml version='1.0' encoding='ISO-8859-1'?><graphml><graph><node id='\xf8'/></graph></graphml>";
    reads(&Reader::new(), text, "ø; E:; Node(id): ø; Edge(source,target):");
}

#[test]
fn entities_are_not_expanded_and_nothing_else_is_opened() {
    let with = |inner: &str| {
        let entities = r#"<!ENTITY a "aaaa"><!ENTITY b SYSTEM "other.xml">"#;
        format!("<!DOCTYPE graphml [{entities}]><graphml><graph>{inner}</graph></graphml>")
    };
    refuses(&Reader::new(), with("<node id='&a;'/>"), "the entity `a`...no others are expanded");
    refuses(&Reader::new(), with("<desc>&b;</desc>"), "the entity `b`");
    refuses(&Reader::new(), with("<locator/>"), "not opened");
    refuses(&Reader::new(), with("<hyperedge/>"), "hyperedges are not read");
    refuses(&Reader::new(), with(&"<a>".repeat(300)), "nested past the limit of 256");
    refuses(&Reader::new(), with(&"x".repeat(17 << 20)), "longer than the limit of 16 MiB");
}
