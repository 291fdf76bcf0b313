/* Prints the answers to some queries, so that two builds of SQLite can be compared. */
#include <stdio.h>
#include "sqlite3.h"

static const char script[] =
    "create table t(id integer primary key, name text, score real);"
    "with recursive n(i) as (select 1 union all select i + 1 from n where i < 5000)"
    "  insert into t select i, printf('row %04x', i * 7919 % 4099), i * 0.37 from n;"
    "create index by_name on t(name);"
    "begin; delete from t where id % 3 = 0; rollback;"
    "update t set score = -score where name like '%a%';"
    "select count(*), sum(score), min(name), max(name) from t;"
    "select substr(name, 1, 6), count(*), round(avg(score), 2) from t group by 1 order by 2 desc, 1 limit 5;"
    "select a.id, b.id from t a join t b on a.name = b.name and a.id < b.id order by 1 limit 3;"
    "select id, sum(id) over (order by id rows 2 preceding) from t limit 4;"
    "select json_extract('{\"a\": [1, 2.5]}', '$.a[1]'), date('2000-02-28', '+2 days'), hex('é'), 9223372036854775807 + 1;"
    "pragma integrity_check;";

static int print_row(void *unused, int count, char **values, char **names) {
  for (int i = 0; i < count; i++) printf("%s%c", values[i] ? values[i] : "NULL", i + 1 < count ? '|' : '\n');
  return 0;
}

int main(void) {
  sqlite3 *database;
  if (sqlite3_open(":memory:", &database) != SQLITE_OK) return 1;
  if (sqlite3_exec(database, script, print_row, NULL, NULL) == SQLITE_OK) return sqlite3_close(database);
  fprintf(stderr, "%s\n", sqlite3_errmsg(database));
  return 1;
}
