import 'uplot/dist/uPlot.min.css';
import { useEffect, useEffectEvent, useRef, useState } from 'react';
import Plot from 'uplot';
import { useIsDark } from '../../app/theme.ts';
import { minuteText, zoneName } from '../../format/time.ts';
import { Panel } from '../../parts/page.tsx';

interface Series {
  readonly label: string;
  readonly colour: 'accent' | 'good' | 'warn' | 'bad';
  /** Null where a minute had no request. */
  readonly values: readonly (number | null)[];
}

interface Props {
  readonly title: string;
  readonly kind: 'bars' | 'lines';
  /** The start of each minute, in milliseconds. */
  readonly starts: readonly number[];
  readonly series: readonly Series[];
  /** Where the axis ends. Without it, that follows the values. */
  readonly top?: number;
  format(value: number): string;
}

const [height, minuteMs] = [150, 60_000];

/** A canvas cannot read a custom property, so an element is given it and asked what it came to. */
function colourOf(element: HTMLElement, token: string): string {
  element.style.color = `var(--${token})`;
  return getComputedStyle(element).color;
}

const wholeSteps = [1, 10, 100, 1_000, 10_000, 100_000].flatMap((step) => [step, 2 * step, 5 * step]);

function optionsOf(element: HTMLElement, { kind, series, top, format }: Props): Plot.Options {
  const font = `11px ${getComputedStyle(element).fontFamily}`;
  const axis = { font, stroke: colourOf(element, 'muted'), ticks: { show: false } };
  return {
    width: element.clientWidth,
    height,
    ms: 1,
    padding: [8, 12, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
    scales: {
      x: { range: (_plot, first, last) => [first - minuteMs, last + minuteMs] },
      y: { range: (_plot, _least, most) => [0, top ?? Math.max(4, (most ?? 0) * 1.15)] },
    },
    axes: [
      { ...axis, size: 24, space: 60, grid: { show: false }, values: (_plot, times) => times.map(minuteText) },
      {
        ...axis,
        size: (_plot, labels) => 10 + 6.5 * Math.max(2, ...(labels ?? []).map(({ length }) => length)),
        space: 28,
        incrs: top ? [top / 4] : wholeSteps,
        grid: { stroke: colourOf(element, 'line'), width: 1 },
        values: (_plot, values) => values.map((value) => format(value)),
      },
    ],
    series: [
      {},
      ...series.map(({ colour: token }) => {
        const colour = colourOf(element, `chart-${token}`);
        return kind === 'bars'
          ? { fill: colour, width: 0, paths: Plot.paths.bars?.({ size: [0.75] }), points: { show: false } }
          : // A minute between two empty ones has no line, and shows by its point.
            { stroke: colour, width: 1.5, points: { show: true, size: 3.5, fill: colour } };
      }),
    ],
  };
}

export function Chart(props: Props) {
  const { title, starts, series, format } = props;
  const [frame, plot] = [useRef<HTMLDivElement>(null), useRef<Plot>(null)];
  const [pointedAt, setPointedAt] = useState<number | null>();
  const isDark = useIsDark();
  const data: Plot.AlignedData = [[...starts], ...series.map(({ values }) => [...values])];

  const draw = useEffectEvent((element: HTMLElement) => {
    const hooks = { setCursor: [({ cursor }: Plot) => setPointedAt(cursor.idx)] };
    return new Plot({ ...optionsOf(element, props), hooks }, data, element);
  });
  // The colours are read anew for each theme.
  useEffect(() => {
    const element = frame.current;
    if (!element) return undefined;
    const drawn = draw(element);
    plot.current = drawn;
    const observer = new ResizeObserver(() => drawn.setSize({ width: element.clientWidth, height }));
    observer.observe(element);
    return () => {
      observer.disconnect();
      drawn.destroy();
    };
  }, [isDark]);
  // The props stand for the data, and not the pointer's place.
  useEffect(() => plot.current?.setData(data), [props]);

  const at = pointedAt ?? starts.length - 1;
  return (
    <Panel title={title}>
      <p className="legend">
        {series.map(({ label, colour, values: { [at]: value } }) => (
          <span key={label} data-colour={colour}>
            {label} <strong>{typeof value === 'number' ? format(value) : '—'}</strong>
          </span>
        ))}
        <time>
          {minuteText(starts[at] ?? 0)} {zoneName()}
        </time>
      </p>
      <div ref={frame} className="chart" role="img" aria-label={`${title}, over the last hour`} />
    </Panel>
  );
}
