import { Eye, History } from 'lucide-react';
import { useSearchParams } from 'wouter';
import { asApiError, fieldError } from '../../api/api-error.ts';
import { countText } from '../../format/words.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Button } from '../../parts/button.tsx';
import { Panel } from '../../parts/page.tsx';
import { SpanField, spanStart } from '../../parts/span-field.tsx';
import { Notice } from '../../parts/states.tsx';
import { Toolbar } from '../../parts/tabbed.tsx';
import { Badge } from '../../parts/values.tsx';
import { Editor } from './editor.tsx';
import { type Owner, type RuleSet, routesOf } from './owner.ts';
import { ChangeSummary } from './rule-table.tsx';
import { textOf } from './rule-text.ts';
import { type Draft, useDraft } from './use-draft.ts';

const starters: Record<string, RuleSet['rules'][number]> = {
  'Block a category': { id: 'blocked-category', when: { mcc: ['7995'] } },
  'Cap an amount': { id: 'amount-cap', maxAmount: '500.00' },
  'Daily budget': { id: 'daily-budget', maxTotal: '1000.00', window: 'day' },
  'Count an hour': { id: 'hourly-count', maxCount: 5, window: '1h' },
};

function Starters({ draft: { ruleSet, edit } }: { draft: Draft }) {
  return Object.entries(starters).map(([label, rule]) => (
    <Button
      key={label}
      look="quiet"
      aria-disabled={!ruleSet}
      onClick={() => ruleSet && edit(textOf({ ...ruleSet, rules: [...ruleSet.rules, rule] }))}
    >
      + {label}
    </Button>
  ));
}

interface Props {
  readonly owner: Owner;
  readonly inForce: RuleSet;
  readonly inShadow: RuleSet | undefined;
}

export function DraftPanel({ owner, inForce, inShadow }: Props) {
  const [routes, [, setSearch]] = [routesOf(owner), useSearchParams()];
  const draft = useDraft(owner, textOf(inShadow ?? inForce));
  const { text, edit, isEdited, ruleSet, faults, checking } = draft;
  function checked(): RuleSet {
    if (ruleSet) return ruleSet;
    throw fieldError('rules', 'the draft has not passed its check');
  }
  const adopt = (stored: RuleSet) => edit(textOf(stored));
  const verdict = ruleSet ? (
    <Badge tone="good">Valid</Badge>
  ) : (
    <Badge tone={faults.length > 0 ? 'bad' : 'neutral'}>
      {faults.length > 0 ? countText(faults.length, 'fault') : 'Checking'}
    </Badge>
  );
  const changes = (
    <>
      {ruleSet && <ChangeSummary from={inForce} to={ruleSet} />}
      {inShadow && <p>The draft that now runs in shadow is dropped.</p>}
    </>
  );
  const actions = (
    <fieldset className="row plain" disabled={!ruleSet} aria-label="What to do with the draft">
      <ActionDialog
        label="Backtest"
        icon={History}
        access="admin"
        send={(values, header) => routes.backtest(checked(), spanStart(values), header)}
        onDone={({ id }) => setSearch({ backtest: id })}
      >
        <p>Past requests are decided again under this draft. No rule and no balance changes.</p>
        <SpanField label="Requests of" />
      </ActionDialog>
      <ActionDialog
        label="Run in shadow"
        icon={Eye}
        access="admin"
        done="The draft runs in shadow"
        send={() => routes.shadow(checked())}
        onDone={({ draft: stored }) => adopt(stored)}
      >
        <p>New and changed rules are tried on live requests and recorded, but decline nothing.</p>
        {changes}
      </ActionDialog>
      <ActionDialog
        label="Put in force"
        look="primary"
        access="admin"
        done="The rules are in force"
        send={() => routes.set(checked())}
        onDone={adopt}
      >
        <p>These rules will decide the {owner.kind}’s next request.</p>
        {changes}
      </ActionDialog>
    </fieldset>
  );
  return (
    <Panel title="Draft" aside={verdict}>
      <div className="row starters">
        <Starters draft={draft} />
      </div>
      <Editor text={text} faults={faults} onChange={edit} />
      {checking.error && (
        <Notice tone="warn">
          The draft could not be checked. {asApiError(checking.error).message}{' '}
          <Button onClick={() => checking.refetch()}>Try again</Button>
        </Notice>
      )}
      <Toolbar actions={actions}>{isEdited && <Button onClick={() => edit(null)}>Discard edits</Button>}</Toolbar>
    </Panel>
  );
}
