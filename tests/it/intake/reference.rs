use super::fixtures::*;
use crate::support::*;

#[test]
#[ignore = "needs the reference data"]
fn the_reference_samples_give_their_rows_codes_and_totals() {
    let server = stocked_server("");
    let folder = reference("fns/samples/ON_NSCHFDOPPR");
    let buyers =
        "code,name,inn,kpp\nA,A,9680570347,968001000\nB,B,9147414342,757645784\nC,C,1234567894,667301001";
    server.import("organisations", buyers).is(200, "");
    server.import("partners", "code,name,inn\nX,X,9657567219\nY,Y,114500647890\nZ,Z,9103624367").is(200, "");
    let mut files: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|path| path.extension().is_some_and(|extension| extension == "xml"));
    files.sort();
    let [junk, others @ ..] = &files[..] else { panic!("{files:?}") };
    server.offer("", std::fs::read(junk).unwrap()).is(422, "");
    for path in others {
        server.offer("", std::fs::read(path).unwrap()).is(201, "");
    }
    let headers = [1, 2, 3].map(|id| pick(&server.upd(id), "version seller/matched/code buyer/matched/code totals/net totals/tax totals/gross rows codes/listed"));
    let rows = [1, 2, 3].map(|id| {
        server.lines(id, "rows", "name quantity sums/gross customs/0/country/code customs/0/number")
    });
    let codes = [1, 2, 3].map(|id| server.lines(id, "codes", "row element marking/code"));
    assert_eq!(
        headers,
        [
            "5.01 Y B 0.00 0.00 0.00 1 0",
            "5.02 Z C 8965.00 456.00 10000.00 2 1",
            "5.01 X A - 0.00 1202600.00 3 0"
        ]
    );
    assert_eq!(
        rows.concat(),
        [
            "Товарная позиция 0 0.00 - -",
            "СведТов-НаимТов 16 784.80 980 123456",
            "Product2 > 2.0 мм 114.100 70742.00 178 555555",
            "Стол 1 2300.00 - -",
            "Стул 1 300.00 - -",
            "Диван 4 1200000.00 - -"
        ]
    );
    assert_eq!(
        codes.concat(),
        ["1 ИдентТрансУпак НомСредИдентТов-ИдентТрансУпак", "1 КИЗ НомСредИдентТов-КИЗ"]
    );
}
