import { CircleAlert } from 'lucide-react';
import { useId, useRef } from 'react';
import { type Fault, lineOf } from './rule-text.ts';

function Line({ text, start, faults }: { text: string; start: number; faults: readonly Fault[] }) {
  const own = faults.filter((fault) => fault.start <= start + text.length && fault.end > start);
  const inLine = (offset: number) => Math.min(Math.max(offset - start, 0), text.length);
  const cuts = [...new Set([0, ...own.flatMap((fault) => [inLine(fault.start), inLine(fault.end)])])].sort(
    (a, b) => a - b,
  );
  return (
    <div className={own.length > 0 ? 'faulty' : undefined}>
      {cuts.map((cut, at) => {
        const isMarked = own.some((fault) => fault.start <= start + cut && start + cut < fault.end);
        const Piece = isMarked ? 'mark' : 'span';
        return <Piece key={cut}>{text.slice(cut, cuts[at + 1])}</Piece>;
      })}
    </div>
  );
}

interface Props {
  readonly text: string;
  readonly faults: readonly Fault[];
  onChange(text: string): void;
}

/** A plain text area. A copy of its text lies behind it, which numbers the lines, marks the faults and sets the height. */
export function Editor({ text, faults, onChange }: Props) {
  const [id, area] = [useId(), useRef<HTMLTextAreaElement>(null)];
  function goTo({ start, end }: Fault) {
    area.current?.focus();
    area.current?.setSelectionRange(start, end);
  }
  return (
    <div>
      <div className="editor">
        <div aria-hidden="true">
          {[...text.matchAll(/^.*$/gm)].map(({ 0: line, index }) => (
            <Line key={index} text={line} start={index} faults={faults} />
          ))}
        </div>
        <textarea
          ref={area}
          aria-label="Rules, as JSON"
          aria-invalid={faults.length > 0}
          aria-describedby={id}
          spellCheck={false}
          autoCapitalize="off"
          value={text}
          onChange={({ target }) => onChange(target.value)}
        />
      </div>
      <div id={id} className="editor-faults" aria-live="polite">
        {faults.map((fault) => (
          <button key={`${fault.start} ${fault.message}`} type="button" onClick={() => goTo(fault)}>
            <CircleAlert />
            <span>
              <strong>Line {lineOf(text, fault.start)}</strong> {fault.message.replaceAll('"|"', '", "')}
            </span>
          </button>
        ))}
      </div>
    </div>
  );
}
