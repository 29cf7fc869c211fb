#!/usr/bin/env node
// Node's compile cache covers only what is loaded after it is turned on, so the command itself is a separate file.
import module from 'node:module';
import { cachePath } from '../yaml/user-cache.js';

// Node 22.8 and later.
if ('enableCompileCache' in module && typeof module.enableCompileCache === 'function')
  module.enableCompileCache(cachePath('node'));

void import('./main.js');
