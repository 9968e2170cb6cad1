import { beforeAll, describe, expect, it } from 'vitest';
import { messagesFromLog } from '../../shared/decoding/jpos-log.ts';
import { jposPeer } from '../support/jpos.ts';
import { doctype, imported, isofield, isofieldpackager, isopackager, leavesOf } from '../support/packagers.ts';
import { canRunJpos } from '../support/peer-programs.ts';

const hexOf = (text) => Buffer.from(text, 'latin1').toString('hex').toUpperCase();
const ask = (command, lines) => jposPeer([command], lines, 'Packagers');
const shortName = (name) => name.replace(/.*\./, '');

/** A value as we have it, and as jPOS is given it. */
const text = (value) => ({ value, word: hexOf(value) });
const bytes = (value) => ({ value, word: `b${value}` });

/**
 * Has jPOS pack each case, and expects us to find the same values in its bytes, to write the same bytes from them, and
 * to write them again from jPOS's log. A case has a packager's `xml`, and `values` by path.
 */
async function expectAgreement(cases) {
  const words = ({ values }) => Object.entries(values).map(([path, { word }]) => `${path}=${word}`);
  const answers = await ask(
    'pack',
    cases.map((each) => [doctype + each.xml, `0=${hexOf('0200')}`, ...words(each)].join('\t')),
  );
  const codecs = new Map();
  for (const [index, { title, xml, values, hasLog = true }] of cases.entries()) {
    expect(answers[index], title).not.toMatch(/^!/);
    const [packed, log] = answers[index].split(' ');
    if (!codecs.has(xml)) codecs.set(xml, imported(xml, { wireOnly: true }).codec);
    const codec = codecs.get(xml);
    const { message, error } = codec.salvage(Buffer.from(packed, 'hex'));
    expect.soft(error, title).toBeUndefined();
    const found = Object.entries(message.fields).map(([field, value]) => leavesOf(codec, Number(field), value));
    const expected = Object.entries(values).map(([path, { value, ours = path }]) => [ours, value]);
    expect.soft(Object.assign({}, ...found), title).toEqual(Object.fromEntries(expected));

    const composed = Object.entries(message.fields).map(([field, value]) => {
      const parts = codec.subfields(Number(field), value);
      return [field, parts.length > 0 ? codec.compose(Number(field), parts) : value];
    });
    const logged = hasLog ? messagesFromLog(Buffer.from(log, 'hex').toString(), codec) : [];
    for (const each of [{ ...message, fields: Object.fromEntries(composed) }, ...logged]) {
      expect.soft(codec.pack(each).toString('hex').toUpperCase(), title).toBe(packed);
    }
  }
}

/** Values of the class at a length: the longest, and for one of variable length also shorter ones. */
function valuesOf(name, length) {
  const isVariable = /_(F|T*)L|^IF_(T|F)/.test(name) && name !== 'IF_FBINARY';
  const sizes = isVariable ? [length, 3, 2] : [length];
  const cut = (all, per = 1) => sizes.map((size) => all.slice(0, size * per));
  if (name === 'IFE_LLLEBINARY') return cut('Ab 9-zY.1').map((value) => ({ value, word: `b${hexOf(value)}` }));
  if (name === 'IFB_HEX' && length % 2 === 0) return cut('A1B2C3D4').map(text);
  if (/BINARY|LHEX/.test(name)) return cut('00FF1A2B3C4D5E6F80', 2).map(bytes);
  if (/AMOUNT$/.test(name)) return cut('D12345678').map(text);
  // jPOS reads the pad nibble of an odd number as a digit.
  if (name === 'IFA_LLBNUM') return ['123456', '90'].map(text);
  // Some of the rarer classes leave what is beyond ASCII to the platform's character set.
  if (/^IF[ABE]?_L*CHAR$/.test(name)) return cut('Aé<9 &zY"').map(text);
  return cut(/CHAR/.test(name) ? 'Ab<9 &zY"' : '840212345').map(text);
}

const tagged = /^IF(E?MC|IPM|EP|EPE|ELPE|TA|TB|A_T)/;
const unusable = /^IF_(NOP|UNUSED|FSTBINARY)$/;

function taggedCase(className) {
  const name = shortName(className);
  const isToken = /^IFT/.test(name);
  const digits = { IFIPM_LLLCHAR: 4, IFEMC_LLLCHAR: 4, IFEPE_LLLCHAR: 3, IFA_TTTLLLCHAR: 3 }[name] ?? 2;
  const mapper = {
    tagMapper: `org.jpos.iso.packager.${'T'.repeat(digits)}DecimalTagMapper`,
    tagSize: digits,
    lenSize: 2,
  };
  const outer = isToken
    ? { packager: 'org.jpos.tlv.packager.TaggedSequencePackager', token: 'XX' }
    : /^IFA_T/.test(name)
      ? { packager: 'GenericTaggedFieldsPackager', ...mapper }
      : { packager: 'EuroSubFieldPackager' };
  const ids = isToken ? [1, 2] : [3, 12];
  const values = ids.map((id, index) => {
    const { value, word } = valuesOf(name, 7)[index];
    const tag = isToken ? `T${id}` : `${id}`.padStart(digits, '0');
    return [`48.${id}`, { value, word: isToken ? `${word}=${tag}` : word, ours: `48.${tag}` }];
  });
  const parts = ids.map((id) => isofield(id, 7, className, isToken ? { token: `T${id}` } : {}));
  const xml = isopackager(isofieldpackager(48, 999, 'IFA_LLLBINARY', { emitBitmap: false, ...outer }, ...parts));
  return { title: name, xml, values: Object.fromEntries(values), hasLog: !isToken };
}

describe.skipIf(!canRunJpos)("jPOS's field classes (needs Maven and a JDK)", () => {
  const kinds = {};
  beforeAll(async () => {
    const kindOf = (name) =>
      unusable.test(name)
        ? 'unusable'
        : /BITMAP/.test(name)
          ? 'bitmap'
          : /TCC/.test(name)
            ? 'lead'
            : tagged.test(name)
              ? 'tagged'
              : 'plain';
    Object.assign(
      kinds,
      Object.groupBy(await ask('classes'), (name) => kindOf(shortName(name))),
    );
  });

  it('are all accounted for', () => {
    const counts = Object.fromEntries(Object.entries(kinds).map(([kind, names]) => [kind, names.length]));
    expect(counts).toEqual({ plain: 79, tagged: 30, lead: 2, bitmap: 4, unusable: 3 });
  });

  it('write a field as we do, at an odd and an even length and with either pad', () =>
    expectAgreement(
      kinds.plain.flatMap((className) =>
        [
          [7, true],
          [7, false],
          [8, false],
        ].flatMap(([length, pad]) => {
          const name = shortName(className);
          if (length === 7 && name.endsWith('2003')) length = 9;
          const more = { pad, ...(/^IF_(T|FST)CHAR/.test(name) && { token: '^' }) };
          const xml = isopackager(isofield(48, length, className, more));
          return valuesOf(name, length).map((value) => ({
            title: `${name} ${length} ${pad}`,
            xml,
            values: { 48: value },
          }));
        }),
      ),
    ));

  it('write tagged subfields as we do', () => expectAgreement(kinds.tagged.map(taggedCase)));

  it('write a category code before the tags, or none, as we do', () =>
    expectAgreement(
      kinds.lead.flatMap((className) => {
        const parts = [
          isofield(0, 1, className),
          isofield(42, 7, /IFE/.test(className) ? 'IFEPE_LLCHAR' : 'IFMC_LLCHAR'),
        ];
        const xml = isopackager(
          isofieldpackager(48, 999, 'IFA_LLLBINARY', { packager: 'EuroSubFieldPackager', emitBitmap: false }, ...parts),
        );
        return [{ '48.0': text('R') }, {}].map((lead) => ({
          title: className,
          xml,
          values: { ...lead, 48.42: text('210') },
        }));
      }),
    ));

  it('write bitmaps as we do, of a message and of subfields', () =>
    expectAgreement(
      kinds.bitmap.flatMap((className) => {
        const [low, high] = [isofield(2, 2, 'IF_CHAR'), isofield(70, 3, 'IFB_NUMERIC')];
        const within = (length, more, id, ...parts) =>
          isopackager(isofieldpackager(48, 999, 'IFA_LLLBINARY', more, isofield(id, length, className), ...parts));
        const values = { 48.2: text('AB') };
        if (/Base1/.test(className))
          return [{ title: className, xml: within(16, { packager: 'Base1SubFieldPackager' }, 0, low), values }];
        return [
          { xml: isopackager(isofield(1, 16, className), high), values: { 70: text('301') } },
          { xml: within(8, {}, 1, low), values },
          { xml: within(3, { bitmapField: 0 }, 0, low), values },
          { xml: within(16, {}, 1, low, high), values: { ...values, '48.70': text('301') } },
        ].map((each) => ({ title: className, ...each }));
      }),
    ));

  it('write subfields by position, bytes within text, and a third bitmap as we do', () => {
    const parts = [isofield(0, 1, 'IF_CHAR'), isofield(1, 1, 'IFB_BINARY'), isofield(2, 2, 'IFE_CHAR')];
    const values = { 48.1: bytes('02'), 48.2: text('12') };
    const far = [isofield(70, 3, 'IFA_NUMERIC'), isofield(130, 2, 'IF_CHAR')];
    const farValues = { 70: text('301'), 130: text('AB') };
    return expectAgreement([
      { xml: isopackager(isofieldpackager(48, 3, 'IF_CHAR', { emitBitmap: false }, ...parts)), values },
      {
        xml: isopackager(isofieldpackager(48, 99, 'IFE_LLCHAR', { emitBitmap: false, firstField: 0 }, ...parts)),
        values: { '48.0': text('X'), ...values },
      },
      { xml: isopackager(isofield(1, 24, 'IFB_BITMAP'), ...far), values: farValues },
      {
        xml: isopackager(isofield(65, 8, 'IFB_BINARY'), ...far).replace('>', ' thirdBitmapField="65">'),
        values: farValues,
      },
    ]);
  });

  it('take no bytes, or lose one, where we import nothing', async () => {
    const pack = (kind, more) =>
      [doctype + isopackager(isofield(48, 3, kind, more)), `0=${hexOf('0200')}`, '48=b616263'].join('\t');
    const terminated = ['org.jpos.tlv.packager.IF_FSTBINARY', { token: '3B' }];
    const [nothing, refused, cut] = await ask('pack', [pack('IF_NOP'), pack('IF_UNUSED'), pack(...terminated)]);
    expect([nothing.split(' ')[0].slice(24), refused[0], cut.split(' ')[0].slice(24)]).toEqual(['', '!', '61623B00']);
    expect(imported(isopackager(isofield(47, 3, 'IF_NOP'), isofield(48, 3, 'IF_UNUSED'))).file.fields).toEqual({});
    expect(() => imported(isopackager(isofield(48, 3, ...terminated)))).toThrow(
      /field 48: .* the last byte of a value/,
    );
  });
});
