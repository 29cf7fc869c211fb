postgres:
  load:
    connection: {url_env: BENCH_DATABASE_URL}
    query: SELECT * FROM visits ORDER BY visit
  write: {path: out/postgres/visits.parquet}
