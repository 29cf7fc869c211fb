import { isBuiltin } from 'node:module';

const LAZY = '\0lazy:';

/**
 * A Rolldown plugin: each of these modules is loaded when one of its exports is first used, not when it is imported.
 * A package becomes a chunk of its own.
 */
export function lazyImports(names) {
  const filter = new RegExp(`^(node:)?(${names.join('|')})$`);
  return {
    name: 'lazy-imports',
    resolveId(source, importer) {
      if (importer?.startsWith(LAZY)) return { id: source, external: true };
      return importer && filter.test(source) ? `${LAZY}${source.replace('node:', '')}` : undefined;
    },
    load(id) {
      if (!id.startsWith(LAZY)) return undefined;
      const name = id.slice(LAZY.length);
      const file = isBuiltin(name) ? `node:${name}` : `./${name}.cjs`;
      if (!isBuiltin(name)) this.emitFile({ type: 'chunk', id: name, fileName: `${name}.cjs` });
      const onFirstUse = `new Proxy({}, { get: (_, key) => (loaded ??= require('${file}'))[key] })`;
      // The bundler copies a module's own keys, but keeps its prototype.
      return `let loaded; module.exports = Object.create(${onFirstUse});`;
    },
  };
}
