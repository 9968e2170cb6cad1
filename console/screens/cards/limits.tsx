import { Link } from 'wouter';
import { api, type ReplyOf } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { majorText, moneyText } from '../../format/money.ts';
import { Panel } from '../../parts/page.tsx';
import { Loaded } from '../../parts/states.tsx';
import { Badge, Meter, Time } from '../../parts/values.tsx';

type Limit = ReplyOf<'/v1/cards/{id}/rules/usage'>['limits'][number];

function Use({ used, most, text }: { used: number; most: number; text: string }) {
  const share = most === 0 ? 1 : used / most;
  return (
    <>
      <Meter share={share} tone={share >= 1 ? 'bad' : share >= 0.8 ? 'warn' : 'info'} label={text} />
      <span aria-hidden>{text}</span>
    </>
  );
}

function LimitUse({ limit, currency }: { limit: Limit; currency: string }) {
  const { rule, owner, window, shadow, usedMinor, maxMinor, usedCount, maxCount, resetsAt } = limit;
  return (
    <li>
      <div className="row">
        <strong>{rule}</strong>
        <span className="muted">
          {window} · {owner}
        </span>
        {shadow && <Badge>Shadow</Badge>}
      </div>
      {maxMinor !== null && (
        <Use
          used={Number(usedMinor)}
          most={Number(maxMinor)}
          text={`${majorText(usedMinor, currency)} of ${moneyText(maxMinor, currency)}`}
        />
      )}
      {maxCount !== null && <Use used={usedCount} most={maxCount} text={`${usedCount} of ${maxCount} transactions`} />}
      {resetsAt && (
        <span className="muted">
          Resets <Time at={resetsAt} />
        </span>
      )}
    </li>
  );
}

export function Limits({ of, id }: { of: 'cards' | 'accounts'; id: string }) {
  const path = `/v1/${of}/{id}/rules/usage` as const;
  const read = useRead([path, id], () => api.GET(path, { params: { path: { id } } }), { live: 'slowly' });
  return (
    <Panel title="Limits" aside={<Link href={`/rules/${of}/${encodeURIComponent(id)}`}>See its rules</Link>}>
      <Loaded read={read}>
        {({ limits, currency }) =>
          limits.length === 0 ? (
            <p className="muted">No rule limits its spending over time.</p>
          ) : (
            <ul className="limits">
              {limits.map((limit) => (
                <LimitUse key={`${limit.owner} ${limit.rule}`} limit={limit} currency={currency} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Panel>
  );
}
