import { isBuiltin } from 'node:module';

/** An esbuild plugin: each of these modules is loaded when one of its exports is first used, not when it is imported. */
export function lazyImports(names) {
  const filter = new RegExp(`^(node:)?(${names.join('|')})$`);
  return {
    name: 'lazy-imports',
    setup(build) {
      build.onResolve({ filter }, ({ path, namespace }) =>
        namespace === 'lazy' ? undefined : { path: path.replace('node:', ''), namespace: 'lazy' },
      );
      build.onLoad({ filter, namespace: 'lazy' }, async ({ path }) => {
        const name = isBuiltin(path) ? `node:${path}` : path;
        const getters = Object.keys(await import(name))
          .filter((key) => key !== 'default')
          .map((key) => `get ${JSON.stringify(key)}() { return real()[${JSON.stringify(key)}]; }`);
        return {
          contents: `let loaded; const real = () => (loaded ??= require('${name}')); module.exports = { ${getters} };`,
          resolveDir: '.',
        };
      });
    },
  };
}
