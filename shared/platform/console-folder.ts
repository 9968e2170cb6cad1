import { extname, join } from 'node:path';

/** The name of the built console's folder, in `dist` and in a function's bundle. */
export const consoleFolderName = 'console';

// This module runs as source in a checkout, compiled in the package, and bundled on a deployment.
const parents: Record<string, string> = { '.ts': '../../dist', '.js': '../..', '.mjs': '.' };

export const consoleFolder = join(
  import.meta.dirname,
  parents[extname(import.meta.filename)] ?? '.',
  consoleFolderName,
);

export const notBuilt = 'the console has not been built: in the checkout, run `npx vite build console`';
