#!/usr/bin/env node
// Starts the bundled command with the bytecode that V8 made for it last time, which halves a short run.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { keepCached, readCached } from '../source/user-cache.js';

/** The hash of the bundle, set by the build. V8 itself only compares the length of the source. */
declare const BUNDLE_HASH: string;

const filename = join(import.meta.dirname, 'command.cjs');
// Only the functions that ran are kept, so the commands that DVC and editors call have a file each.
const command = process.argv.find((argument) => ['run', 'check', 'get-config'].includes(argument)) ?? 'other';
const cacheName = `bytecode/${command}-${process.version}`;

const cached = readCached(cacheName);
const isOurs = cached?.toString('latin1', 0, BUNDLE_HASH.length) === BUNDLE_HASH;
const cachedData = isOurs ? cached.subarray(BUNDLE_HASH.length) : undefined;
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
if (!cachedData || script.cachedDataRejected) {
  process.once('exit', (code) => {
    if (code === 0)
      keepCached(cacheName, Buffer.concat([Buffer.from(BUNDLE_HASH), script.createCachedData()]));
  });
}
script.runInThisContext()(createRequire(filename), pathToFileURL(filename).href);
