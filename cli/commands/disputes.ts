import { writeFile } from 'node:fs/promises';
import { type Command, Option } from 'commander';
import type * as z from 'zod';
import { chargebackRouteSchema, disputeReasonSchema } from '../../shared/disputes/dispute.ts';
import { disputeStatusSchema } from '../../shared/model/dispute-step.ts';
import { chargeBackDispute } from '../../shared/operations/disputes/charge-back.ts';
import {
  closeChargebackFile,
  exportChargebackFile,
  listChargebackFiles,
} from '../../shared/operations/disputes/chargeback-files.ts';
import {
  creditDispute,
  recordSecondPresentment,
  resolveDispute,
  withdrawDispute,
} from '../../shared/operations/disputes/dispute-steps.ts';
import { getDispute, listDisputes } from '../../shared/operations/disputes/list-disputes.ts';
import { openDispute } from '../../shared/operations/disputes/open-dispute.ts';
import type { ShownDispute } from '../../shared/operations/disputes/shown-dispute.ts';
import { parseCount } from '../count-option.ts';
import { describeDispute, describeDisputes } from '../dispute-text.ts';
import { parseField } from '../field-option.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { performOn, wholeList } from '../perform.ts';
import { aligned, counted, type ReportOptions, report } from '../report.ts';

type Options = HostOptions & ReportOptions;
type InputOf<Operation extends { input: z.ZodType }> = Options & z.input<Operation['input']>;

async function show(options: Options, taken: Promise<ShownDispute & { delivery?: string }>): Promise<void> {
  const dispute = await taken;
  await report(options, dispute, describeDispute(dispute));
}

function open(transactionId: string, options: InputOf<typeof openDispute>) {
  const { amount, reason, note, reference } = options;
  return show(options, performOn(options)(openDispute, { transactionId, amount, reason, note, reference }));
}

function chargeback(id: string, options: InputOf<typeof chargeBackDispute> & { field?: Record<string, string> }) {
  const { reasonCode, via, field: fields } = options;
  return show(options, performOn(options)(chargeBackDispute, { id, reasonCode, via, fields }));
}

async function list(options: InputOf<typeof listDisputes> & { transaction?: string; account?: string }) {
  const { status, overdue, transaction: transactionId, account: accountId } = options;
  const { data } = await performOn(options)(listDisputes, { ...wholeList, status, overdue, transactionId, accountId });
  await report(options, data, describeDisputes(data));
}

async function listFiles(options: Options & { link: string }): Promise<void> {
  const { data, waiting } = await performOn(options)(listChargebackFiles, { ...wholeList, link: options.link });
  const rows = data.map(({ number, closedAtMs, chargebacks, networkFileId }) => [
    ...[`${number}`, new Date(closedAtMs).toISOString(), counted(chargebacks, 'chargeback'), networkFileId],
  ]);
  const text = [...(rows.length > 0 ? [aligned(rows)] : []), `Waiting for the next file: ${waiting}.`].join('\n');
  await report(options, { files: data, waiting }, text);
}

async function closeFile(options: InputOf<typeof closeChargebackFile>): Promise<void> {
  const file = await performOn(options)(closeChargebackFile, { link: options.link, processorId: options.processorId });
  await report(options, file, `Closed file ${file.number}, with ${counted(file.chargebacks, 'chargeback')}.`);
}

async function exportFile(number: number, path: string, options: InputOf<typeof exportChargebackFile>) {
  const { link, encoding, blocked } = options;
  const { base64, ...file } = await performOn(options)(exportChargebackFile, { link, number, encoding, blocked });
  // It holds card numbers, so only its owner may read it, and it takes no other file's place or rights.
  await writeFile(path, Buffer.from(base64, 'base64'), { mode: 0o600, flag: 'wx' });
  await report(options, file, `Wrote ${counted(file.chargebacks, 'chargeback')}. The file holds card numbers.`);
}

const leaf = (parent: Command, name: string, description: string): Command =>
  withHostOptions(parent.command(name)).description(description).option('--json', 'print the result as JSON');

const choice = (flags: string, description: string, values: readonly string[]) =>
  new Option(flags, description).choices(values);

function registerFiles(files: Command): void {
  const command = (name: string, description: string) =>
    leaf(files, name, description).requiredOption('--link <name>', 'the link of the network');
  command('list', 'List the closed files, and count the chargebacks that wait').action(listFiles);
  command('close', 'Put the waiting chargebacks into a new file')
    .requiredOption('--processor-id <digits>', "your number with the network, for the file's id")
    .action(closeFile);
  command('export', 'Write a closed file out as IPM')
    .argument('<number>', 'the number that closing it gave', parseCount)
    .argument('<path>', 'where to write it')
    .addOption(choice('--encoding <name>', 'of its text', ['ebcdic', 'ascii']).default('ebcdic'))
    .option('--no-blocked', 'without blocks of 1,014 bytes')
    .action(exportFile);
}

export function register(program: Command): void {
  const disputes = program.command('disputes').description("Take a cardholder's dispute through its chargeback");
  // An id may start with a hyphen.
  const step = (name: string, description: string) =>
    leaf(disputes, name, description).argument('<id>').allowUnknownOption();
  leaf(disputes, 'open', 'Open a dispute about a posted transaction')
    .argument('<transaction>', "the transaction's id")
    .allowUnknownOption()
    .addOption(choice('--reason <reason>', 'why', disputeReasonSchema.options).makeOptionMandatory())
    .option('--amount <amount>', "in major units of the account's currency (default: all that can be disputed)")
    .option('--note <text>', 'what the cardholder says')
    .option('--reference <text>', 'your name for it: giving it again changes nothing')
    .action(open);
  leaf(disputes, 'list', 'List disputes, newest first')
    .addOption(choice('--status <status>', 'only these', disputeStatusSchema.options))
    .option('--overdue', 'only those past a deadline, the longest overdue first')
    .option('--transaction <id>', "only this transaction's")
    .option('--account <id>', "only this account's")
    .action(list);
  step('show', 'Show a dispute, its steps and its deadlines').action((id: string, options: Options) =>
    show(options, performOn(options)(getDispute, { id })),
  );
  step('credit', 'Give the cardholder a provisional credit').action((id: string, options: Options) =>
    show(options, performOn(options)(creditDispute, { id })),
  );
  step('chargeback', 'Claim the amount from the network')
    .requiredOption('--reason-code <code>', "the network's reason code")
    .addOption(
      choice('--via <way>', 'default: the link if its dialect can, else a file', chargebackRouteSchema.options),
    )
    .option('--field <n=value>', 'a further field that the network asks for; may be given again', parseField)
    .action(chargeback);
  step('second-presentment', 'Record a second presentment that the host was not told of')
    .option('--amount <amount>', "in major units of the account's currency (default: all)")
    .action((id: string, options: Options & { amount?: string }) =>
      show(options, performOn(options)(recordSecondPresentment, { id, amount: options.amount })),
    );
  step('resolve', 'Close a dispute as won or lost')
    .addOption(choice('--outcome <outcome>', 'for the cardholder', ['won', 'lost']).makeOptionMandatory())
    .option('--write-off', "bear a lost dispute in the cardholder's place")
    .action((id: string, { outcome, writeOff, ...options }: InputOf<typeof resolveDispute>) =>
      show(options, performOn(options)(resolveDispute, { id, outcome, writeOff })),
    );
  step('withdraw', 'Take back its credit, and stop a chargeback that has not left').action(
    (id: string, options: Options) => show(options, performOn(options)(withdrawDispute, { id })),
  );
  registerFiles(disputes.command('files').description('Outgoing IPM files of chargebacks'));
}
