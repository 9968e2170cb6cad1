import { Link } from 'wouter';
import { useAllows } from '../../api/session.ts';
import { useLoad, useRead } from '../../api/use-read.ts';
import { accountPath, cardPath } from '../../app/places.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Page, Panel } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { useFilters } from '../../parts/use-filters.ts';
import { Time } from '../../parts/values.tsx';
import { BacktestReport } from './backtest-report.tsx';
import { DraftPanel } from './draft-panel.tsx';
import { type Owner, type RuleSet, routesOf } from './owner.ts';
import { ChangeSummary, RuleTable } from './rule-table.tsx';

const scopes = {
  product: 'These apply to every card of the product.',
  card: 'Each replaces the product’s rule of the same id, and the product’s other rules still apply.',
  account: 'These apply to all the account’s cards together, beside each card’s own.',
};

const afterClearing = {
  product: 'The product goes back to the rules of the configuration.',
  card: 'The card keeps only its product’s rules.',
  account: 'The account will have no rules.',
};

function InShadow({ owner, inForce, draft, since }: { owner: Owner; inForce: RuleSet; draft: RuleSet; since: string }) {
  const routes = routesOf(owner);
  const actions = (
    <>
      <ActionDialog label="Withdraw" access="admin" isDanger done="The draft is withdrawn" send={routes.withdraw}>
        <p>The draft is deleted, and the rules in force stay as they are.</p>
      </ActionDialog>
      <ActionDialog
        label="Promote"
        look="primary"
        access="admin"
        done="The draft is in force"
        send={(_, header) => routes.promote(header)}
      >
        <p>The draft replaces the rules in force, and will decide the next request.</p>
        <ChangeSummary from={inForce} to={draft} />
      </ActionDialog>
    </>
  );
  return (
    <Panel title="In shadow" aside={actions}>
      <p className="muted">
        Since <Time at={since} />, decisions record what this draft would do. It declines nothing until it is promoted.
      </p>
      <RuleTable label="Rules in shadow" ruleSet={draft} />
    </Panel>
  );
}

function InForce({ owner, ruleSet }: { owner: Owner; ruleSet: RuleSet }) {
  const label = owner.kind === 'product' ? 'Reset' : 'Clear';
  const clear = (owner.kind === 'product' || ruleSet.rules.length > 0) && (
    <ActionDialog
      label={label}
      title={`${label} the rules`}
      access="admin"
      isDanger
      done="Done"
      send={routesOf(owner).clear}
    >
      <p>{afterClearing[owner.kind]} Any draft in shadow is dropped.</p>
    </ActionDialog>
  );
  return (
    <Panel title="In force" aside={clear}>
      {ruleSet.rules.length > 0 ? (
        <RuleTable label="Rules in force" ruleSet={ruleSet} />
      ) : (
        <Empty title={`This ${owner.kind} has no rules of its own`}>
          An admin can write a draft, and try it first.
        </Empty>
      )}
    </Panel>
  );
}

export function OwnerPage({ owner }: { owner: Owner }) {
  const [allows, backtest, routes, { kind, id }] = [useAllows(), useFilters().get('backtest'), routesOf(owner), owner];
  const [own, shadow] = [useRead(['rules', owner], routes.own), useLoad(['rule-draft', owner], routes.draft)];
  const ownerLink = kind !== 'product' && (
    <Link className="button" href={kind === 'card' ? cardPath(id) : accountPath(id)}>
      Open the {kind}
    </Link>
  );
  return (
    <Page
      title={kind === 'product' ? `Rules of ${id}` : `Rules of the ${kind}`}
      back={['Rules', '/rules']}
      summary={scopes[kind]}
      actions={ownerLink}
    >
      <Loaded read={own}>
        {(inForce) => (
          <Loaded read={shadow}>
            {(running) => (
              <>
                <InForce owner={owner} ruleSet={inForce} />
                {running && <InShadow owner={owner} inForce={inForce} {...running} />}
                {allows('admin') && <DraftPanel owner={owner} inForce={inForce} inShadow={running?.draft} />}
              </>
            )}
          </Loaded>
        )}
      </Loaded>
      {backtest && <BacktestReport key={backtest} id={backtest} />}
    </Page>
  );
}
