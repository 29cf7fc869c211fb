#!/usr/bin/env node
// Loads the chunks of the bundled command with the bytecode that V8 made for them last time, which halves a short run.
import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { keepCached, readCached } from '../yaml/user-cache.js';

/** The hash of all the chunks, set by the build. V8 itself only compares the length of the source. */
declare const BUNDLE_HASH: string;

// Only the functions that ran are kept, so the commands that DVC and editors call have files of their own.
const command = process.argv.find((argument) => ['run', 'check', 'get-config'].includes(argument)) ?? 'other';
const chunks = new Map<string, { exports: unknown }>();
const uncached = new Map<string, Script>();

function load(specifier: string): unknown {
  if (!specifier.startsWith('./')) return require(specifier);
  const known = chunks.get(specifier);
  if (known) return known.exports;
  // V8 adds hundreds of names far faster to an object with no prototype.
  const chunk: { exports: unknown } = { exports: Object.create(null) };
  chunks.set(specifier, chunk);
  const name = specifier.slice(2);
  const filename = `${__dirname}/command/${name}`;
  const define = compiled(filename, `bytecode/${command}-${process.version}-${name}`).runInThisContext();
  define(chunk, chunk.exports, load, filename);
  return chunk.exports;
}

function compiled(filename: string, cacheName: string): Script {
  const cached = readCached(cacheName);
  const isOurs = cached?.toString('latin1', 0, BUNDLE_HASH.length) === BUNDLE_HASH;
  const cachedData = isOurs ? cached.subarray(BUNDLE_HASH.length) : undefined;
  const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
  if (!cachedData || script.cachedDataRejected) uncached.set(cacheName, script);
  return script;
}

process.once('exit', (code) => {
  if (code !== 0) return;
  for (const [cacheName, script] of uncached)
    keepCached(cacheName, Buffer.concat([Buffer.from(BUNDLE_HASH), script.createCachedData()]));
});
load('./main.cjs');
