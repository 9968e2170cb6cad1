import { describe, expect, it } from 'vitest';
import { messagesFromLog } from '../../../shared/decoding/jpos-log.ts';
import { compileLink } from '../../../shared/dialects/compile-link.ts';
import { pan } from '../shared/dialects/links.ts';

const read = (fields, dialect = 'iso87-ascii') =>
  messagesFromLog(
    `<isomsg direction="incoming"><field id="0" value="0200"/>${fields}</isomsg>`,
    compileLink({ dialect, settings: {} }).codec,
  )[0];

describe('a jPOS log', () => {
  it.each([
    ['<!-- <field id="3" value="1"/> --><field id="1" type="bitmap" value="{2, 3}"/>', {}],
    ['<field id="48" value="a&amp;b&#28;\\u001c&#x41;"/>', { 48: 'a&b\x1c\x1cA' }],
    ['<field id="48"><![CDATA[<field id="2"/>&amp;]]></field>', { 48: '<field id="2"/>&amp;' }],
    [
      '<field id="48" value="4142" type="binary"/><field id="52" value="00ff" type="binary"/>',
      { 48: 'AB', 52: '00FF' },
    ],
    [
      '<isomsg id="3"><field id="1" value="01"/><field id="2" value="20"/><field id="3" value="00"/></isomsg>',
      { 3: '012000' },
    ],
  ])('is read with %s', (fields, expected) => expect(read(fields).fields).toEqual(expected));

  it('gives a header, an amount of 2003 and subfields to a dialect that has them', () => {
    expect(read('<header>6000010000</header>', 'hypercom').header).toBe('6000010000');
    expect(read('<field id="4" currency="840" type="amount" value="12.50"/>', 'jpos-cmf').fields[4]).toBe(
      '8402000000001250',
    );
    const { fields } = read('<isomsg id="127"><field id="2" value="K1"/></isomsg>', 'postbridge');
    expect([fields[127], read('<field id="127.2" value="K1"/>', 'postbridge').fields]).toEqual([
      '400000000000000030324B31',
      fields,
    ]);
  });

  it.each([
    ['<field id="2" value="400000______7899"/>', 'field 2: the log hides its value'],
    ['<field id="45" value="[WIPED]"/>', 'field 45: the log hides its value'],
    [`<field id="2" value=${pan}/>`, 'a <field> that is malformed'],
    [`<field id="${pan}" value="1"/>`, 'no numeric id'],
    [`<field id="2" value="${pan}"/><field id="2" value="1"/>`, 'field 2: given twice'],
    [`<field id="52" value="${pan}X" type="binary"/>`, 'field 52: expected whole bytes of hex'],
    [`<isomsg id="48"><field id="1" value="${pan}"/></isomsg>`, 'field 48: the log divides it'],
    ['<field id="4" currency="840" type="amount" value="12.505"/>', 'field 4: not an amount'],
    ['<isomsg id="48">', 'ends inside'],
  ])('is refused with %s, and not quoted', (fields, cause) => {
    expect(() => read(fields)).toThrow(cause);
    expect(() => read(fields)).not.toThrow(/123456/);
  });
});
