import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import { nameIn } from '../../config/paths.js';
import { escapePlaceholders } from '../../config/placeholder.js';
import { formatOfPath, readTable } from '../../formats/formats.js';
import type { Log } from '../../log.js';
import { quoted } from '../../messages.js';
import type { Mapping } from '../../yaml/mapping.js';
import { fieldRulesIn } from './rules-file.js';
import { validationsFor } from './translate.js';

/** The `validations` of a stage, as YAML. Paths in it are relative to `stageFolder`. */
export async function importDqmarc(path: string, stageFolder: string, log: Log): Promise<string> {
  const file = { path, name: path, format: formatOfPath(path)?.name ?? 'csv', options: { dtype: 'str' } };
  const fields = fieldRulesIn(await readTable(file, { log }), path);
  const validations = validationsFor(fields, (name) => {
    const beside = resolve(dirname(path), name);
    if (existsSync(beside)) return nameIn(stageFolder, beside);
    log.warn({
      message: `the lookup file "${name}" is not beside the rules`,
      hint: 'put it beside params.yaml, or fix its "path"',
    });
    return name;
  });
  const accurate = fields.filter((field) => field.has('Accuracy_Gold_Standard')).map(({ name }) => name);
  if (accurate.length === 0) return yamlOf(validations);
  log.warn({
    message: `the rules compare ${quoted(accurate)} with a gold standard, but name neither its file nor a key`,
    hint: 'fill in the matches_reference step that is commented out at the end',
  });
  const step = `{id: matches_reference, columns: ${JSON.stringify(accurate)}, path: FILE, on: KEY, on_failure: warn}`;
  return `${yamlOf(validations)}  # - ${step}\n`;
}

/** Dates and words such as `no` are quoted, so that DVC too takes them for text. */
function yamlOf(validations: readonly Mapping[]): string {
  const document = new Document({ validations }, { compat: 'yaml-1.1', aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, node) {
      node.flow = node.items.every(isScalar);
    },
    Map(_, node) {
      node.flow = node.has('dtype');
    },
    Scalar(_, node) {
      if (typeof node.value === 'string') node.value = escapePlaceholders(node.value);
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
