import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../../support/docs.ts';

it("takes no code into the console but its own and the API's client", () => {
  const files = readdirSync(join(root, 'console'), { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  const imported = files.flatMap((file) => {
    const found = readFileSync(join(root, 'console', file), 'utf8').matchAll(/^import (?!type )[^;]*'(\.[^']+)';/gm);
    return [...found].map(([, name]) => join('console', dirname(file), name));
  });

  expect(new Set(imported.filter((path) => !path.startsWith('console/')))).toEqual(new Set(['exports/client.ts']));
});
