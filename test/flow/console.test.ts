import { afterAll, beforeAll, describe } from 'vitest';
import { chromiumPath } from '../support/chromium.ts';
import { startConsole, stopConsole } from '../support/console.ts';

// Each file of test/console exports a function that declares its tests. They are one file here, so they share a host.
const suites = import.meta.glob('../console/*.ts', { eager: true, import: 'default' });

describe.skipIf(!chromiumPath)('the console, in Chromium', () => {
  beforeAll(startConsole);
  afterAll(stopConsole);

  for (const [path, declare] of Object.entries(suites)) describe(/([\w-]+)\.ts$/.exec(path)[1], declare);
});
