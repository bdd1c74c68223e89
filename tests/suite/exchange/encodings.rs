//! Constraint files in code pages.

use super::Folder;
use crate::support::{assert_mentions, fault};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use flexion::{Model, Result};

fn plate_with(text: &str, encoding: &'static Encoding) -> Result<Model> {
    let (bytes, _, has_errors) = encoding.encode(text);
    assert!(!has_errors, "{text}");
    let mut model = fault("pmi/control.stp");
    model.add_constraint_file(Folder::new().save("a.gcs", bytes)).map(|()| model)
}

#[test]
fn a_file_in_a_code_page_reads_as_in_utf_8() {
    let files = [
        (GBK, "# 两个侧面之间的夹角\nAngle（F1，F2）＝ ９０°"),
        (SHIFT_JIS, "Angle(F1, F2) = 90°　# 側面の角度を表す"),
        (EUC_KR, "Angle(F1, F2) = 90°  # 두 측면 사이의 각도"),
        (BIG5, "Angle(F1, F2) = 90°  # 兩個側面之間的夾角"),
        (WINDOWS_1251, "Angle(F1, F2) = 90°  # угол между боковыми гранями"),
        (WINDOWS_1250, "Angle(F1, F2) = 90°  # úhel mezi bočními stěnami, příliš ostrý"),
        (WINDOWS_1252, "Diameter(F7) = Ø8  # Größe"),
        (WINDOWS_1252, "Diameter(F7)\u{a0}= ø8"),
    ];
    let symbol_only = [GBK, SHIFT_JIS, EUC_KR, EUC_JP, BIG5, WINDOWS_1252].map(|own| (own, "Angle(F1, F2) = 90°"));
    for (encoding, text) in files.into_iter().chain(symbol_only) {
        let [own, expected] =
            [encoding, encoding_rs::UTF_8].map(|own| plate_with(text, own).unwrap().constraint_text());
        assert_eq!(own.unwrap(), expected.unwrap(), "{}", encoding.name());
    }
}

#[test]
fn an_error_names_the_code_page_where_that_may_be_its_cause() {
    assert_mentions(plate_with("两个侧面的距离(F1, F2)", GBK).unwrap_err(), &["a.gcs:1", "was read as GBK"]);
    let misspelt = plate_with("Distanse(F1, F2)  # 两个侧面的距离", GBK).unwrap_err();
    assert_mentions(misspelt, &["did you mean `Distance`"]);
}
