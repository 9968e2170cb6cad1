import { type Command, Option } from 'commander';
import { roleSchema } from '../../shared/access/roles.ts';
import { signOutAll } from '../../shared/operations/api-keys/sign-in-links.ts';
import { consoleLink, type LinkOptions, linkTerms } from '../console-link.ts';
import { withHostOptions } from '../host.ts';
import { performOn } from '../perform.ts';
import { type ReportOptions, report } from '../report.ts';

async function run(options: LinkOptions & ReportOptions & { signOutAll?: boolean }): Promise<void> {
  if (options.signOutAll) {
    const result = await performOn(options)(signOutAll, {});
    return report(options, result, `Sessions and unused links that were ended: ${result.ended}.`);
  }
  const link = await consoleLink(options);
  await report(options, link, `${link.url}\nThis link ${linkTerms}.`);
}

export function register(program: Command): void {
  withHostOptions(program.command('console'))
    .description('Print a link that signs in to the web console once')
    .option('--name <name>', 'who will use it, for audit records (default: you)')
    .addOption(new Option('--role <role>', 'what they may do (default: admin)').choices(roleSchema.options))
    .option('--reveal', "also let them see cards' numbers, which no role includes")
    .option('--url <address>', "the console's address, if you have given it a domain of your own")
    .addOption(
      new Option('--sign-out-all', 'make no link, but end every session').conflicts(['name', 'role', 'reveal', 'url']),
    )
    .option('--json', 'print the result as JSON')
    .action(run);
}
