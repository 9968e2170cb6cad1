import { Fragment, useState } from 'react';
import { countText } from '../../format/words.ts';
import { Panel } from '../../parts/page.tsx';
import { Notice } from '../../parts/states.tsx';
import { Badge } from '../../parts/values.tsx';
import { Bitmap, Bytes } from './bytes.tsx';
import type { Decoded, Highlight } from './message.ts';

const labels: Record<string, string> = { header: 'HDR', mti: 'MTI', bitmap: 'MAP' };

/** A longer id is a name in code, and not a tag or a number. */
const longestTag = 6;

function Parts({ parts }: { parts: Decoded['elements'][number]['parts'] }) {
  return (
    <ul className="element-parts">
      {parts.map(({ depth, id, name, value, meanings }, place) => (
        <li key={place} style={{ paddingLeft: depth * 16 }}>
          <code className="muted">{id.length <= longestTag && id}</code>
          <span>{name ?? (id.length > longestTag && id)}</span>
          <span>
            <code>{value}</code>
            {meanings.length > 0 && <small>{meanings.join('\n')}</small>}
          </span>
        </li>
      ))}
    </ul>
  );
}

function Elements({ elements, highlight }: { elements: Decoded['elements']; highlight: Highlight }) {
  return (
    <div className="elements">
      {elements.map(({ id, name, value, meaning, parts }) => (
        <Fragment key={id}>
          <button
            type="button"
            aria-pressed={id === highlight.id}
            onClick={() => highlight.set(id)}
            onFocus={() => highlight.set(id)}
            onPointerMove={() => highlight.set(id)}
          >
            <code className="muted">{labels[id] ?? id}</code>
            <span>{name}</span>
            <span>
              <code>{value}</code>
              {meaning && <small>{meaning}</small>}
            </span>
          </button>
          {parts.length > 0 && <Parts parts={parts} />}
        </Fragment>
      ))}
    </div>
  );
}

export function Dissection({ decoded }: { decoded: Decoded }) {
  const [id, set] = useState<string>();
  const { dialect, link, fits, isWhole, assumed, faults, settings, elements, hex } = decoded;
  const others = fits.filter((name) => name !== dialect);
  const reading = [
    `Read as ${dialect}${link ? `, as the link ${link} speaks it` : ''}.`,
    assumed.length > 0 && `Assumed that ${assumed.join(', and that ')}.`,
    others.length > 0 && `It ${isWhole ? 'also ' : ''}fits ${others.join(', ')}.`,
  ];
  return (
    <>
      <div role="status" className="stack">
        <p className="muted">{reading.filter(Boolean).join(' ')}</p>
        {faults.length > 0 && (
          <Notice tone={isWhole ? 'warn' : 'bad'}>
            <strong>{isWhole ? 'The message breaks its dialect’s rules.' : 'The message cannot be read whole.'}</strong>
            {faults.map((fault) => (
              <p key={fault}>{fault}</p>
            ))}
            {settings && (
              <p>
                It reads whole if these are added to a link’s settings: <code>{settings}</code>
              </p>
            )}
          </Notice>
        )}
      </div>
      <div className="dissection">
        <Panel title="Fields" aside={elements.some(({ isMasked }) => isMasked) && <Badge>Card data is masked</Badge>}>
          <Elements elements={elements} highlight={{ id, set }} />
        </Panel>
        <div className="stack">
          <Panel title="Bytes" aside={<span className="muted">{countText(hex.length / 2, 'byte')}</span>}>
            <Bytes decoded={decoded} highlight={{ id, set }} />
          </Panel>
          {decoded.bitCount > 0 && (
            <Panel title="Bitmap">
              <Bitmap decoded={decoded} highlight={{ id, set }} />
            </Panel>
          )}
        </div>
      </div>
    </>
  );
}
