import type { Decoded, Highlight } from './message.ts';

// These two repeat what the list of fields says, so the keyboard and a screen reader use that list.

interface Props {
  readonly decoded: Decoded;
  readonly highlight: Highlight;
}

export function Bytes({ decoded: { hex, elements }, highlight }: Props) {
  const placed = elements.flatMap(({ id, span }) => (span ? [{ id, ...span }] : []));
  const current = placed.find(({ id }) => id === highlight.id);
  const bytes = Array.from({ length: hex.length / 2 }, (_, at) => {
    const place = placed.findIndex(({ start, end }) => at >= start && at < end);
    return { at, id: placed[place]?.id, isOdd: place % 2 === 1, text: hex.slice(at * 2, at * 2 + 2) };
  });
  return (
    <>
      <div className="bytes" role="img" aria-label="The message’s bytes, in hex">
        {bytes.map(({ at, id, isOdd, text }) => (
          <span
            key={at}
            className={id && id === highlight.id ? 'lit' : isOdd ? 'odd' : undefined}
            onPointerMove={() => highlight.set(id)}
          >
            {text}
          </span>
        ))}
      </div>
      <p className="muted" aria-live="polite">
        {current ? `Offsets ${current.start} to ${current.end - 1}` : 'Point at a field, a byte or a bit.'}
      </p>
    </>
  );
}

export function Bitmap({ decoded: { bits, bitCount }, highlight }: Props) {
  const all = Array.from({ length: bitCount }, (_, at) => at + 1);
  const isLit = (bit: number) => highlight.id === `${bit}` || highlight.id === 'bitmap';
  return (
    <div className="bytes bits" role="img" aria-label={`Bits ${bits.join(', ')} are set`}>
      {all.map((bit) => (
        <span
          key={bit}
          className={bits.includes(bit) ? (isLit(bit) ? 'lit' : 'set') : undefined}
          onPointerMove={() => bits.includes(bit) && highlight.set(bit === 1 ? 'bitmap' : `${bit}`)}
        >
          {bit}
        </span>
      ))}
    </div>
  );
}
