import { join } from 'node:path';
import { readParams } from '../../src/config/params.js';
import { readStages } from '../../src/config/read-stages.js';
import { folderWith } from '../support/folder.js';

export function paramsOf(text: string | Uint8Array) {
  return readParams(join(folderWith({ 'params.yaml': text }), 'params.yaml'));
}

/** The stage `s`. */
export function stagesOf(text: string) {
  return readStages(paramsOf(text), 's');
}
