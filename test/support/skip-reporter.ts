import { relative } from 'node:path';

/** Names each skipped test at the end of a run, since a count alone hides what went unchecked. */
export const skipReporter = {
  onInit(vitest) {
    this.vitest = vitest;
  },
  onTestRunEnd(modules) {
    const { config, logger } = this.vitest;
    // A run that picks tests by name skips all the others on purpose.
    if (config.testNamePattern) return;
    const lines = modules.flatMap(({ moduleId, children }) =>
      Array.from(children.allTests('skipped'), ({ fullName }) => `  ${relative(config.root, moduleId)}: ${fullName}`),
    );
    if (lines.length === 0) return;
    const needs = 'DynamoDB Local needs Java 17, jPOS a JDK and Maven, moov-io Go, and the console Chromium';
    logger.log([`Skipped (${needs}; the others say why):`, ...lines, ''].join('\n'));
  },
};
