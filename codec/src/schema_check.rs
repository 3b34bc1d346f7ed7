//! Compares every layout, field by field, with Euronext's XML schemas.
//!
//! The schemas are not ours to ship. Name their folder in `OPTIQ_SCHEMAS` and run
//! `cargo test -p recinto-codec -- --ignored`.

use roxmltree::{Document, Node};

use crate::frame::{SCHEMA_ID, SCHEMA_VERSION};
use crate::{Group, market_data, order_entry};

pub(crate) struct Layout {
    pub(crate) template: u16,
    pub(crate) name: &'static str,
    pub(crate) fields: &'static [Field],
    pub(crate) groups: &'static [Group],
    pub(crate) entries: &'static [&'static [Field]],
}

pub(crate) struct Field {
    pub(crate) name: &'static str,
    pub(crate) offset: usize,
    pub(crate) bytes: usize,
    pub(crate) kind: Type,
}

pub(crate) struct Type {
    pub(crate) primitive: &'static str,
    pub(crate) is_set: bool,
    pub(crate) members: &'static [(&'static str, u16)],
}

impl Type {
    pub(crate) const fn plain(primitive: &'static str) -> Self {
        Self { primitive, is_set: false, members: &[] }
    }
}

pub(crate) trait Describe {
    const TYPE: Type;
}

pub(crate) trait Fields {
    const FIELDS: &[Field];
}

/// A name without its case or underscores.
fn letters(name: &str) -> String {
    name.replace('_', "").to_lowercase()
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> &'a str {
    node.attribute(name).unwrap_or_else(|| panic!("{node:?} has no {name}"))
}

fn children<'a, 'x>(node: Node<'a, 'x>, tag: &str) -> Vec<Node<'a, 'x>> {
    node.children().filter(|child| child.tag_name().name() == tag).collect()
}

fn check_fields(ours: &[Field], block: Node, types: Node) {
    let theirs = children(block, "field");
    assert_eq!(ours.len(), theirs.len(), "the fields of {}", attribute(block, "name"));
    let mut offset = 0;
    for (field, node) in ours.iter().zip(theirs) {
        let place = format!("{}.{}", attribute(block, "name"), field.name);
        assert_eq!(letters(field.name), letters(attribute(node, "name")), "{place}");
        assert_eq!(field.offset, offset, "{place}");
        offset += check_type(field, attribute(node, "type"), types, &place);
    }
}

/// Returns the type's size.
fn check_type(field: &Field, name: &str, types: Node, place: &str) -> usize {
    let declared = types.children().find(|node| node.attribute("name") == Some(name));
    let primitive = declared
        .and_then(|node| node.attribute("primitiveType").or(node.attribute("encodingType")))
        .unwrap_or(name);
    let bytes = match primitive.trim_start_matches(char::is_alphabetic).parse::<usize>() {
        Ok(bits) => bits / 8,
        Err(_) => {
            declared.and_then(|node| node.attribute("length")).unwrap_or("1").parse().unwrap()
        }
    };
    assert_eq!(field.bytes, bytes, "{place}");

    let tag = declared.map_or("type", |node| node.tag_name().name());
    let expected = match (primitive, tag) {
        ("char", "enum") if !field.kind.members.is_empty() => "u8".to_owned(),
        _ => primitive.replace("uint", "u").replace("int", "i"),
    };
    assert_eq!(field.kind.primitive, expected, "{place}");
    assert_eq!(field.kind.is_set, tag == "set", "{place}");
    // We have one type for a side; the schema has one per message, and most have no cross.
    let one_sided = name.ends_with("OrderSide_enum") && name != "OrderSide_enum";
    for &(member, value) in &field.kind.members[..field.kind.members.len() - usize::from(one_sided)]
    {
        let text =
            if primitive == "char" { char::from(value as u8).into() } else { value.to_string() };
        let node = declared.unwrap().children().find(|node| node.text() == Some(&text));
        let theirs = letters(attribute(node.expect(place), "name"));
        // We shorten long names, but every word of ours must be in theirs.
        assert!(member.split('_').all(|word| theirs.contains(&letters(word))), "{place}: {member}");
    }
    bytes
}

fn check_optiq(file: &str, layouts: &[Layout]) {
    let folder = std::env::var("OPTIQ_SCHEMAS").expect("OPTIQ_SCHEMAS names the schemas' folder");
    let text = std::fs::read_to_string(format!("{folder}/{file}")).unwrap();
    check_schema(&text, (SCHEMA_ID, SCHEMA_VERSION), layouts);
}

pub(crate) fn check_schema(text: &str, (id, version): (u16, u16), layouts: &[Layout]) {
    let document = Document::parse(text).unwrap();
    let root = document.root_element();
    assert_eq!(attribute(root, "id"), id.to_string());
    assert_eq!(attribute(root, "version"), version.to_string());
    let (types, messages) = (children(root, "types")[0], children(root, "message"));

    for layout in layouts {
        let named = messages.iter().find(|node| attribute(**node, "name") == layout.name);
        let message = *named.expect(layout.name);
        assert_eq!(attribute(message, "id"), layout.template.to_string());
        check_fields(layout.fields, message, types);
        let groups = children(message, "group");
        assert_eq!(groups.len(), layout.groups.len(), "the groups of {}", layout.name);
        for ((node, group), entry) in groups.into_iter().zip(layout.groups).zip(layout.entries) {
            assert_eq!(attribute(node, "dimensionType"), "groupSizeEncoding");
            assert_eq!(node.attribute("sinceVersion").unwrap_or("0"), group.since.to_string());
            check_fields(entry, node, types);
        }
    }
}

#[test]
#[ignore = "needs Euronext's schemas in OPTIQ_SCHEMAS"]
fn order_entry_layouts_match_the_schema() {
    for layouts in order_entry::LAYOUTS {
        check_optiq("order-entry-6.67.xml", layouts);
    }
}

#[test]
#[ignore = "needs Euronext's schemas in OPTIQ_SCHEMAS"]
fn drop_copy_layouts_match_the_schema() {
    check_optiq("drop-copy-6.67.xml", crate::drop_copy::LAYOUTS);
}

#[test]
#[ignore = "needs Euronext's schemas in OPTIQ_SCHEMAS"]
fn market_data_layouts_match_the_schema() {
    for layouts in market_data::LAYOUTS {
        check_optiq("market-data-6.67.xml", layouts);
    }
}
