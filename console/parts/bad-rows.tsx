import { use } from 'react';
import { FormError } from './form.tsx';

const mostShown = 10;

/** Within a form that sends a file: the faults of the rows for which the host refused it. */
export function BadRows() {
  const faults = use(FormError)?.rows?.faults ?? [];
  const texts = faults.slice(0, mostShown).map(({ line, cause }) => `Line ${line}: ${cause}`);
  return [...new Set(texts)].map((text) => (
    <p key={text} className="fault">
      {text}
    </p>
  ));
}
