// Runs a statement on all cores: node sql.js FOLDER clickhouse|duckdb SQL. The engines are installed in the folder.

import { createRequire } from 'node:module';
import { join } from 'node:path';

const [folder, engine, sql] = process.argv.slice(2);
const require = createRequire(join(folder, 'package.json'));

if (engine === 'clickhouse') {
  process.stdout.write(require('chdb').query(sql, 'TSVRaw'));
} else {
  const connection = await (await require('@duckdb/node-api').DuckDBInstance.create()).connect();
  const [[first] = []] = (await connection.runAndReadAll(sql)).getRows();
  if (typeof first === 'string') console.log(first);
}
