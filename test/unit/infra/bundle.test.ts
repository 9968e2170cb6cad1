import { execFileSync } from 'node:child_process';
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { bundle, bundleFiles } from '../../../infra/bundle.ts';
import { configSchema } from '../../../shared/config/config.ts';
import { parseConfig } from '../../../shared/config/read-config.ts';
import { compileLink, digestOfLink } from '../../../shared/dialects/compile-link.ts';
import { dialects } from '../../../shared/dialects/registry.ts';
import { root } from '../../support/docs.ts';
import { scratchFolder } from '../../support/scratch.ts';

describe('the checked links of a bundle', () => {
  it.each(dialects)('lose nothing of $name as JSON', ({ name }) => {
    const { checked } = compileLink({ dialect: name, settings: {} });
    expect(JSON.parse(JSON.stringify(checked))).toEqual(checked);
  });

  it('serve the links that it was made for, and leave any other to be checked', () => {
    const settings = { codes: { approved: '00' } };
    const links = {
      named: { dialect: 'iso87-ascii', settings, listen: { port: 0 } },
      file: {
        dialect: { extends: 'iso87-ebcdic', name: 'bank', codes: { 'card-expired': '33' } },
        listen: { port: 0 },
      },
    };
    const config = parseConfig({ links }, 'the test');
    const folder = bundle('shared/dialects/compile-link.ts', config, scratchFolder());
    const read = (name) => readFileSync(join(folder, name), 'utf8');
    const asStarted = Object.values(configSchema.parse(JSON.parse(read(bundleFiles.config))).links);
    const compiledInBundle = (given) => {
      const script = `const { compileLink } = await import('./${bundleFiles.code}');
        console.log(JSON.stringify(${JSON.stringify(given)}.map(compileLink)));`;
      const options = { cwd: folder, encoding: 'utf8', stdio: 'pipe' };
      return execFileSync(process.execPath, ['--input-type=module', '-e', script], options).trim();
    };

    for (const link of asStarted) expect(read(bundleFiles.code)).toContain(digestOfLink(link));
    expect(compiledInBundle(asStarted)).toBe(JSON.stringify(asStarted.map(compileLink)));
    const edited = { dialect: 'iso87-ascii', settings: { codes: { approved: '000' } } };
    expect(() => compiledInBundle([edited])).toThrow('settings.codes.approved: expected a code of 2');
  });

  it('hold the character sets of their links, and no other', () => {
    const bundled = (text, value) => {
      const link = { dialect: 'iso87-ascii', settings: { encodings: { text } } };
      const config = parseConfig({ links: { own: { ...link, listen: { port: 0 } } } }, 'the test');
      const folder = bundle('shared/dialects/compile-link.ts', config, scratchFolder());
      const script = `const { compileLink } = await import('./${bundleFiles.code}');
        const packed = compileLink(${JSON.stringify(link)}).codec.pack({ mti: '0200', fields: { 48: '${value}' } });
        console.log(packed.subarray(23).toString('hex'));`;
      const hex = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
        cwd: folder,
        encoding: 'utf8',
      });
      return { hex: hex.trim(), code: readFileSync(join(folder, bundleFiles.code), 'utf8') };
    };
    const [plain, arabic, chinese] = [bundled('ascii', 'A'), bundled('Windows-1256', 'ب'), bundled('gbk', '中')];

    expect([plain.hex, arabic.hex, chinese.hex]).toEqual(['41', 'c8', 'd6d0']);
    expect(plain.code).not.toContain('_sbcs');
    expect(arabic.code.length - plain.code.length).toBeLessThan(40_000);
    // A kana stands for the Japanese tables, a hangul syllable for the Korean one, and a name for the single-byte ones.
    expect(chinese.code).not.toMatch(/\\uFF61|\\uAC02|koi8r/i);
  });
});

it('has no function with a top-level await, which MiniStack cannot load', async () => {
  const entryPoints = globSync(['functions/*/handler.ts', 'functions/fused.ts'], { cwd: root });
  const options = { absWorkingDir: root, outdir: '.', write: false, platform: 'node', packages: 'external' };
  const supported = { 'top-level-await': false };

  const { outputFiles } = await build({ ...options, entryPoints, bundle: true, format: 'esm', supported });

  expect(outputFiles.length).toBeGreaterThan(15);
});
