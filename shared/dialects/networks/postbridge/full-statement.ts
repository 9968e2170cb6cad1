import type { Statement, StatementLine, StatementPage } from '../../../model/statement.ts';
import { dayMs } from '../../../platform/dates.ts';
import { Refusal } from '../../engine/access/refusal.ts';
import { formatTime, parseDay } from '../../engine/access/time.ts';
import type { View } from '../../engine/access/view.ts';
import { creditOrDebit, printable, unsignedDigits } from '../../engine/field-text.ts';
import { typeCodeOf } from './statement.ts';
import { elementsOf, readRoot, textElement, textOf, wrapped, xmlDeclaration } from './xml.ts';

export const statementData = '127.22.StatementData';

const place = { field: 127, path: ['22'] };

/** This limit lets a reply fit a frame of 8 KiB, even after the XML form has escaped it again. */
const linesPerBlock = 10;

/** The DTD has elements where the table has attributes, so both are read. */
function readRange(view: View): Record<string, string | undefined> {
  const text = view.text(statementData);
  if (text === undefined) return {};
  const request = elementsOf(readRoot(text, 'StatementData', place)).find(({ name }) => name === 'Request');
  if (!request) throw view.formatError(127, 'StatementData has no Request');
  const range = elementsOf(request).find(({ name }) => name === 'RequestRange');
  const elements = elementsOf(range).map((each) => [each.name, textOf(each, place).trim() || undefined]);
  return { ...range?.attributes, ...Object.fromEntries(elements) };
}

/** A block reference has room for 16 characters, so it is our cursor in base 36. */
const inBase = (cursor: string, from: number, to: number) =>
  cursor.replace(/[^.]+/g, (number) => Number.parseInt(number, from).toString(to));

export function readStatementPage(view: View): StatementPage {
  const range = readRange(view);
  function read(name: string, form: RegExp): string | undefined {
    if (range[name] !== undefined && !form.test(range[name])) throw view.formatError(127, `${name} is malformed`);
    return range[name];
  }
  function startOf(name: string): number | undefined {
    const text = range[name];
    const day = text && parseDay('YYYYMMDD', text);
    if (text && !day) throw view.formatError(127, `${name} is no date`);
    return day ? Date.parse(day) : undefined;
  }
  if (read('NextBlock', /^(Forward|Back)$/) === 'Back')
    throw new Refusal('unsupported-transaction', 127, 'a statement is read forwards only');
  const [after, lastDayMs] = [read('LastBlockReference', /^[0-9a-z]{1,9}\.[0-9a-z]{1,3}$/), startOf('EndDate')];
  return {
    lines: Math.min(Number(read('TransactionCount', /^\d{1,4}$/)) || linesPerBlock, linesPerBlock),
    after: after && inBase(after, 36, 10),
    fromMs: startOf('StartDate'),
    untilMs: lastDayMs === undefined ? undefined : lastDayMs + dayMs - 1,
  };
}

const elements = (values: Record<string, string | undefined>): string =>
  Object.entries(values)
    .map(([name, text]) => (text === undefined ? '' : textElement(name, printable(text, 40).trimEnd(), place)))
    .join('');

function transactionOf(line: StatementLine): string {
  const { atMs, minor, description, rrn } = line;
  return wrapped(
    'Transaction',
    elements({ TransactionType: typeCodeOf(line), PostDate: formatTime('YYYYMMDDhhmmss', atMs) }) +
      wrapped('PostAmount', elements({ Amount: unsignedDigits(minor), Sign: creditOrDebit(minor) })) +
      elements({ Description: description, ReferenceNumber: rrn }),
  );
}

export function fullStatement({ lines, next }: Statement, currency: string | undefined): string {
  const dayOf = (line: StatementLine | undefined) => line && formatTime('YYYYMMDD', line.atMs);
  const range = elements({
    StartDate: dayOf(lines.at(-1)),
    EndDate: dayOf(lines[0]),
    TransactionCount: String(lines.length).padStart(4, '0'),
    BlockReference: next && inBase(next, 10, 36),
  });
  const list = lines.map(transactionOf).join('') + elements({ IsComplete: next ? 'N' : 'Y' });
  const response =
    wrapped('ResponseRange', range) +
    elements({ CurrencyCode: currency }) +
    (lines.length > 0 ? wrapped('TransactionList', list) : '');
  return xmlDeclaration + wrapped('StatementData', wrapped('Response', response));
}
