// Runs under Wine. Programs there cannot use Unix's pipes, so this gives a command Windows' own, and answers in a file.
const { spawnSync } = require('node:child_process');
const { openSync, readFileSync, writeFileSync } = require('node:fs');

/** libuv's UV_FS_O_EXLOCK: no other program may open, rename or delete the file. */
const EXCLUSIVE = 0x10000000;

const file = process.argv[2];
const { line, held } = JSON.parse(readFileSync(file, 'utf8'));
for (const name of held) openSync(name, EXCLUSIVE);
const { status, stdout, stderr, error } = spawnSync(line, { shell: true, encoding: 'utf8' });
if (error) throw error;
writeFileSync(file, JSON.stringify({ status, stdout, stderr }));
