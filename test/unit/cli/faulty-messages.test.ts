import { describe, expect, it } from 'vitest';
import { showFaulty } from '../../../cli/decoding/show-faulty.ts';
import { attemptsOf, hasLikelyMti } from '../../../shared/decoding/attempts.ts';
import { mended, nearestDialect } from '../../../shared/decoding/other-dialects.ts';
import { candidatesOf } from '../../../shared/decoding/pasted/forms.ts';
import { compileLink } from '../../../shared/dialects/compile-link.ts';
import { dialects } from '../../../shared/dialects/registry.ts';
import { ans } from '../../../shared/iso8583/format.ts';
import { card, link, pan } from '../shared/dialects/links.ts';

const named = (dialect, settings = {}) => compileLink({ dialect, settings });
const inputOf = (given) => ({
  candidates: candidatesOf(Buffer.from(Buffer.isBuffer(given) ? given.toString('hex') : given)),
});

const [track, pinBlock] = [`${pan}=3012201357913`, 'C0FFEE15BAD5EED5'];
const sale = card('0200', { 35: track, 37: 'RRN', 41: 'TERM0001', 42: 'SHOP', 48: 'Note', 52: pinBlock });
const text = link().codec.pack(sale).toString();

function shown(dialect, given) {
  const [attempt] = attemptsOf(dialect, inputOf(given));
  if (!attempt || !hasLikelyMti(attempt.survey)) return { fields: {}, faults: [], notes: [] };
  const { text, notes } = showFaulty(attempt, { json: true });
  return { ...JSON.parse(text), notes };
}

describe('a faulty message', () => {
  const others = { 3: '000000', 4: '000000001000', 41: 'TERM0001', 48: 'Note', 49: '840' };

  it('shows the fields around several bad ones, and names each', () => {
    const { fields, faults } = shown(link(), text.replace(pan, '400000******7899').replace('0304050607', 'MMDDhhmmss'));
    expect(fields).toMatchObject(others);
    expect(faults).toEqual(['field 2 at offset 20: expected digits', 'field 7 at offset 56: expected digits']);
  });

  it.each(['164000****7899', '******************'])(
    'finds the fields after a PAN whose length is lost, as in %s',
    (starred) => {
      const { fields, notes } = shown(link(), text.replace(`16${pan}`, starred));
      expect(fields).toMatchObject({ 4: '000000001000', 41: 'TERM0001', 49: '840' });
      expect(notes[0]).toBe('assumed that field 2 ends where the fields after it read cleanly');
    },
  );

  it('shows the fields of packed hex whose PAN is starred out', () => {
    const packed = named('iso87-binary');
    expect(
      shown(packed, packed.codec.pack(sale).toString('hex').replace(pan, '400000******7899')).fields,
    ).toMatchObject(others);
  });

  it('shows what comes before a cut', () => {
    expect(shown(link(), text.slice(0, -3)).fields).toMatchObject({
      2: '400000******7899',
      4: '000000001000',
      41: 'TERM0001',
    });
  });

  const secrets = [pan.slice(6, 12), '357913', pinBlock.slice(0, 6), pinBlock.slice(-6)];
  const leaked = ({ fields, header = '' }) => {
    const all = header + Object.values(fields).join('');
    return secrets.filter((secret) => all.includes(secret) || all.includes(Buffer.from(secret).toString('hex')));
  };

  it('shows no card data, whichever length is wrong and by however much', () => {
    const lengths = [
      [20, 2],
      [text.indexOf(track) - 7, 2],
      [text.indexOf(track) - 2, 2],
      [text.indexOf('Note') - 3, 3],
    ];
    const damaged = lengths.flatMap(([at, width]) =>
      Array.from(
        { length: 45 },
        (_, length) => text.slice(0, at) + `${length}`.padStart(width, '0') + text.slice(at + width),
      ),
    );
    expect(damaged.filter((each) => each !== text && leaked(shown(link(), each)).length > 0)).toEqual([]);
  });

  it('shows no PIN block that has moved into other fields after a lost line', () => {
    const whole = link()
      .codec.pack({ ...sale, fields: { ...sale.fields, 55: '9F3602002A'.repeat(4) } })
      .toString();
    const at = whole.indexOf('RRN');
    expect(leaked(shown(link(), whole.slice(0, at) + whole.slice(at + 16)))).toEqual([]);
  });

  it('shows no card data in the wrong dialect', () => {
    const messages = ['iso87-ascii', 'iso87-binary', 'iso87-ebcdic', 'postbridge'].map((name) =>
      named(name).codec.pack({ ...sale, fields: { ...sale.fields, 48: undefined } }),
    );
    for (const { name } of dialects) {
      const wrong = messages.filter((bytes) => named(name).codec.salvage(bytes).error);
      expect(
        wrong.flatMap((bytes) => leaked(shown(named(name), bytes))),
        name,
      ).toEqual([]);
    }
  });
});

describe('the setting that would help', () => {
  const message = card('0200', { 23: '1', 41: 'TERM0001', 42: 'SHOP', 47: 'Note' });
  const settingsIn = (option) => JSON.parse(/'(.*)'/.exec(option)[1]);

  it.each([
    ['iso87-ascii', { header: { kind: 'fixed', bytes: 12 } }, { header: Buffer.from('ISO026000055').toString('hex') }],
    ['iso87-binary', { header: { kind: 'tpdu' } }, { header: '6000010000' }],
    ['iso87-ascii', { trailer: '03' }],
    ['iso87-binary', { encodings: { prefix: 'binary' } }],
    ['iso87-binary', { encodings: { text: 'ebcdic037' } }],
    ['iso87-ascii', { bitmap: { encoding: 'binary' } }],
    ['iso87-ascii', { fields: { 41: { length: 16 } } }],
    ['iso87-binary', { header: { kind: 'tpdu' }, encodings: { text: 'ebcdic037' } }, { header: '6000010000' }],
  ])('is found for %s with %j', (dialect, settings, more) => {
    const bytes = named(dialect, settings).codec.pack({ ...message, ...more });
    expect(settingsIn(mended(attemptsOf(named(dialect), inputOf(bytes)).slice(0, 4)).option)).toEqual(settings);
  });

  it('adds a field that the dialect lacks, and keeps the settings that were given', () => {
    const given = { fields: { 47: null } };
    const { option } = mended(attemptsOf(link(given), inputOf(link().codec.pack(message))).slice(0, 1), {
      ...given,
      trailer: '',
    });
    expect(settingsIn(option)).toEqual({
      fields: { 47: ans('Additional data, national', { length: 999, prefix: 3 }) },
      trailer: '',
    });
  });

  it('is not made up for a starred PAN, nor a dialect for noise', () => {
    expect(nearestDialect(inputOf(text.replace(pan, '400000******7899')))).toEqual({
      attempt: expect.objectContaining({ dialect: expect.objectContaining({ name: 'iso87-ascii' }) }),
    });
    expect(nearestDialect(inputOf('no message at all'))).toBeUndefined();
  });
});
