/** YAML 1.1, which pandera reads, takes these for booleans or null. */
const KEYWORD = /^(?:y|n|yes|no|on|off|true|false|null)$/i;

/** Text as a key or a value on one line, inside brackets too, that every YAML reader takes for that text. */
export function yamlScalar(text: string): string {
  if (/^\p{L}[\p{L}\p{N}_./-]*$/u.test(text) && !KEYWORD.test(text)) return text;
  if (/["\\]/.test(text) && /^[ -~]*$/.test(text)) return `'${text.replaceAll("'", "''")}'`;
  return JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
