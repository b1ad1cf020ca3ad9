//! Rules on a real PostgreSQL server.

#![cfg(unix)]

mod server;

use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use serde_json::json;

use super::Done;
use server::{PASSWORD, Server};

const SHOP: &str = r#"
    CREATE TABLE clients (id int PRIMARY KEY, mail text NOT NULL UNIQUE, secret text);
    CREATE TABLE orders (shop text, number int, client int, total numeric(9,2), PRIMARY KEY (shop, number));
    INSERT INTO clients VALUES (1, 'a@x', 's'), (2, 'b@x', 't');
    INSERT INTO orders VALUES ('north', 7, 1, 12.5), ('north', 8, 3, -1), ('south', 7, NULL, 0);
    ALTER TABLE orders ADD FOREIGN KEY (client) REFERENCES clients NOT VALID;
    CREATE VIEW debts AS SELECT number, total FROM orders WHERE total < 0;
    CREATE SCHEMA apart; CREATE TABLE apart.orders AS SELECT 1 AS other;
    CREATE TABLE "odd""; DROP TABLE orders; --" AS SELECT 1 AS "a"", b";
"#;

fn shop() -> Option<Server> {
    Server::start(|_| Vec::new()).inspect(|it| it.sql(SHOP))
}

#[test]
fn a_failing_row_has_its_key_and_only_what_is_named_is_fetched() {
    let Some(server) = shop() else { return };
    let rule = "-e 'references orders(client) -> clients(id)' DB";
    let done = server.foc(&format!("check {rule} --html page.html")).exits(1);
    assert!(
        done.out.contains(r#"orders#2 with shop = "north", number = "8": client = "3""#),
        "{done:?}"
    );
    assert!(
        !server.folder.read("page.html").contains("s3cr")
            && server.folder.read("page.html").contains("orders, shop = north")
    );
    std::fs::write(server.folder.path("log"), "").unwrap();
    let report = server.foc(&format!("check {rule} --json")).json();
    assert_eq!(report[0][0]["rows"]["orders#2"]["key"], json!({"shop": "north", "number": "8"}));
    let log = server.folder.read("log");
    assert!(
        log.contains(r#"COPY (SELECT "id" FROM "public"."clients")"#) && log.contains("READ ONLY"),
        "{log}"
    );
    assert!(!log.contains("total") && !log.contains("debts"), "{log}");

    server.foc("query -e 'query q(n): debts(number: n)' DB").prints(0, "n\n8\n");
    server
        .foc("query -e 'query q(n): orders(n)' DB?options=-csearch_path%3Dapart,public")
        .prints(0, "n\n1\n");
    server
        .foc(r#"query -e 'query q(r in "odd\"; DROP TABLE orders; --"): r."a\", b" = 1' DB --rows"#)
        .prints(0, "\"a\"\", b\"\n1\n");
    server
        .foc(r#"check -e 'exists o in orders. o."1; DROP TABLE orders" = 1' DB"#)
        .refuses("has no column");
    server.foc("check -e 'exists o in ordres. true' DB").exits(2).says("the nearest is `orders`");
    server.foc("check -e 'count{o in orders} = 3 & exists x. !clients(x,_,_)' DB").exits(0);

    let rules = server.foc("init DB").exits(0).out;
    for line in [
        "\nkey orders(shop, number);",
        "\nunique clients(mail);",
        "keep it:\n# references orders(client) -> clients(id);",
    ] {
        assert!(rules.contains(line), "{line} in {rules}");
    }
    std::fs::write(server.folder.path("first.fo"), rules).unwrap();
    server.foc("check first.fo DB").exits(0);
}

#[test]
fn each_type_has_its_usual_text() {
    let Some(server) = shop() else { return };
    server.sql("CREATE DOMAIN cents AS int; CREATE TYPE mood AS ENUM ('ok'); CREATE TYPE spot AS (x int, y text);
        ALTER ROLE boss SET DateStyle = German; ALTER ROLE boss SET TimeZone = 'Asia/Tokyo'; ALTER ROLE boss SET extra_float_digits = -9");
    let cells = [
        ("9007199254740993::int8", "9007199254740993"),
        ("12.50", "12.50"),
        ("'NaN'::numeric", ""),
        ("'-Infinity'::numeric", "-inf"),
        ("0.1::float8 + 0.2::float8", "0.30000000000000004"),
        ("2::float4", "2.0"),
        ("3::money", "3.00"),
        ("7::cents", "7"),
        ("true", "true"),
        ("'2024-02-29'::date", "2024-02-29"),
        ("'0044-03-15 BC'::date", "0044-03-15 (BC)"),
        ("'2024-02-29 10:00:00.5+01'::timestamptz", "2024-02-29 09:00:00.5+00"),
        ("'infinity'::timestamptz", "infinity"),
        ("'09:05'::time", "09:05:00"),
        ("'14 months 2 hours'::interval", "1 year 2 months 02:00:00"),
        (r"'\x0aff'::bytea", r"\x0A\xFF"),
        ("'ab'::char(5)", "ab"),
        (r"E'\\N\t\né '", "\\N\t\né "),
        ("NULL::text", ""),
        ("'ok'::mood", "ok"),
        ("ARRAY['a', NULL, 'b\"']", r#"["a",null,"b\""]"#),
        ("(1, 'y')::spot", r#"{"x":1,"y":"y"}"#),
        (r#"'{"a": {"b": [1, 2]}}'::jsonb"#, r#"{"a":{"b":[1,2]}}"#),
    ];
    let list = Vec::from_iter(cells.iter().zip(0..).map(|(it, at)| format!("{} AS c{at}", it.0)));
    server.sql(&format!("CREATE TABLE kinds AS SELECT {}", list.join(", ")));
    let reads = String::from_iter((0..cells.len()).map(|at| format!("len(k.c{at}) >= 0 | ")));
    let report =
        server.foc(&format!("check -e 'query q(k in kinds): {reads} false' DB --json")).json();
    for (at, (sql, text)) in cells.iter().enumerate() {
        assert_eq!(report[0][0]["rows"]["kinds#1"]["cells"][format!("c{at}")], *text, "{sql}");
    }
    let rule = "k.c21.x = 1 & sum{n for n in k.c22.a.b} = 3 & (exists t in k.c20. t = \"a\") & k.c11 > k.c9 & k.c3 < k.c1";
    server.foc(&format!("check -e 'exists k in kinds. {rule}' DB --strict")).exits(0);
    server
        .foc("check -e 'forall k in kinds. k.c22.z is null' DB")
        .says("no record has a value for `kinds.c22.z`");
}

#[test]
fn all_tables_come_from_one_snapshot_and_a_lost_connection_is_an_error() {
    let Some(server) = shop() else { return };
    // This view keeps a reader waiting between `clients` and `orders`.
    server.sql("CREATE VIEW gate AS SELECT 1 AS n FROM pg_advisory_xact_lock_shared(1)");
    let waiting = "FROM pg_locks WHERE locktype = 'advisory' AND NOT granted";
    for (meanwhile, flag, status) in [
        (
            "INSERT INTO clients VALUES (9, 'c@x'); INSERT INTO orders VALUES ('west', 1, 9, 0)"
                .into(),
            "",
            0,
        ),
        (format!("SELECT pg_terminate_backend(pid) {waiting}"), "", 2),
        (format!("SELECT pg_terminate_backend(pid) {waiting}"), "--keep-going", 2),
    ] {
        let mut holder = server.psql().stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        writeln!(holder.stdin.as_ref().unwrap(), "SELECT pg_advisory_lock(1);").unwrap();
        server.wait_for("SELECT 1 FROM pg_locks WHERE locktype = 'advisory'");
        let rule = "count{g in gate} = 1 & count{c in clients} + 1 = count{o in orders}";
        let reader = server.command(&format!("check -e '{rule}' DB {flag}")).spawn().unwrap();
        server.wait_for(&format!("SELECT 1 {waiting}"));
        server.sql(&meanwhile);
        holder.wait().unwrap();
        let done = reader.wait_with_output().unwrap();
        assert_eq!(done.status.code(), Some(status), "{done:?}");
        server.wait_for(
            "SELECT 1 WHERE NOT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory')",
        );
    }
    server.sql(
        "CREATE VIEW cut AS SELECT 1 / (200000 - n) AS n FROM generate_series(1, 200000) n;
        CREATE SEQUENCE numbers; CREATE VIEW writes AS SELECT nextval('numbers') AS n",
    );
    server
        .foc("check -e 'forall c in cut. c.n >= 0' DB")
        .refuses("table `cut`: the server says: division by zero");
    server.foc("check -e 'forall w in writes. w.n > 0' DB").refuses("read-only transaction");
    let done = server.foc("check -e 'check a: exists c in cut. c.n = 0; check b: exists o in orders. true' DB --keep-going").exits(2);
    assert!(done.out.contains("b: true") || done.out.contains("b: holds"), "{done:?}");
}

#[test]
fn the_usual_variables_count_and_no_password_is_shown() {
    let Some(server) = shop() else { return };
    let line = |address: &str| format!("check -e 'exists o in orders. true' {address}");
    let port = server.port.to_string();
    let variables = [
        ("PGHOST", "127.0.0.1"),
        ("PGPORT", &port),
        ("PGUSER", "boss"),
        ("PGDATABASE", "postgres"),
    ];
    let bare = || server.command(&line("postgresql://"));
    Done::of(bare().envs(variables)).refuses("cannot connect");
    Done::of(bare().envs(variables).env("PGPASSWORD", PASSWORD)).exits(0);
    Done::of(bare().envs(variables).env("PGHOST", server.folder.path(""))).exits(0);
    Done::of(bare().envs(variables).env("PGSERVICE", "other")).refuses("PGSERVICE");
    std::fs::write(
        server.folder.path(".pgpass"),
        format!("other:*:*:*:no\n*:{port}:*:boss:{PASSWORD}\n"),
    )
    .unwrap();
    std::fs::set_permissions(server.folder.path(".pgpass"), PermissionsExt::from_mode(0o600))
        .unwrap();
    Done::of(bare().envs(variables)).exits(0);

    server
        .foc(&line("postgres://127.0.0.1:PORT/postgres?user=boss&password=s3cr%40t%2Fpa%3Fss"))
        .exits(0);
    server
        .foc(&line("postgresql://boss:s3cr@127.0.0.1:PORT/postgres"))
        .refuses("password authentication failed");
    for address in [
        "postgresql://boss:x?a=s3cr@127.0.0.1:PORT/postgres",
        "postgresql://boss@127.0.0.1:PORT/x?password=a&s3cr",
        "T=DB",
        "postgress://boss:s3cr@127.0.0.1/postgres",
        "postgresql://boss:s3cr@127.0.0.1:port/postgres",
        "DB?sslmode=always",
    ] {
        server.foc(&line(address)).exits(2);
    }
    server.foc("check DB rules.fo").exits(2);
    server.foc("explain rules.fo DB --nonsense").exits(2);

    server.sql("CREATE ROLE clerk LOGIN PASSWORD 'x'; GRANT SELECT (mail) ON clients TO clerk; GRANT SELECT ON orders TO clerk;
        ALTER TABLE orders ENABLE ROW LEVEL SECURITY");
    let as_clerk = |rule: &str| {
        server.foc(&format!("check -e '{rule}' postgresql://clerk:x@127.0.0.1:PORT/postgres"))
    };
    as_clerk("unique clients(mail)").exits(0);
    as_clerk("unique clients(secret)").refuses("permission denied");
    as_clerk("forall o in orders. o.total > 0").says("table `orders` has row security");
}

#[test]
fn tls_is_as_sslmode_asks() {
    let Some(plain) = shop() else { return };
    plain.foc("check -e true DB?sslmode=require").refuses("server does not support TLS");
    let certificate = |server: &Server, name: &str, flags: &str| {
        let line = format!(
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout {name}.key -out {name}.crt {flags}"
        );
        Done::of(server.program("/usr/bin/env").arg("openssl").args(line.split(' '))).exits(0);
    };
    let issued = "-subj /CN=db -CA root.crt -CAkey root.key -addext basicConstraints=CA:false -addext subjectAltName=IP:127.0.0.1";
    for (flags, root) in [(issued, "root"), ("-subj /CN=127.0.0.1", "own")] {
        let prepare = |server: &Server| {
            ["root", "other"].iter().for_each(|name| certificate(server, name, "-subj /CN=root"));
            certificate(server, "own", flags);
            std::fs::write(
                server.folder.path("data/pg_hba.conf"),
                "local all all trust\nhostssl all all all scram-sha-256\n",
            )
            .unwrap();
            ["ssl=on", "ssl_cert_file=../own.crt", "ssl_key_file=../own.key"]
                .map(String::from)
                .into()
        };
        let server = Server::start(prepare).unwrap();
        for (parameters, refusal) in [
            ("", None),
            ("sslmode=allow", None),
            ("sslmode=require", None),
            ("sslmode=disable", Some("no encryption")),
            ("sslmode=verify-ca", Some("needs a root certificate")),
            ("sslmode=verify-full&sslrootcert=ROOT.crt", None),
            ("sslmode=verify-ca&sslrootcert=ROOT.crt&host=db.test&hostaddr=127.0.0.1", None),
            (
                "sslmode=verify-full&sslrootcert=ROOT.crt&host=db.test&hostaddr=127.0.0.1",
                Some("invalid peer certificate"),
            ),
            ("sslmode=require&sslrootcert=other.crt", Some("invalid peer certificate")),
            ("sslrootcert=system", Some("invalid peer certificate")),
        ] {
            let done =
                server.foc(&format!("check -e true DB?{}", parameters.replace("ROOT", root)));
            match refusal {
                Some(message) => done.refuses(message),
                None => done.exits(0),
            };
        }
    }
}
