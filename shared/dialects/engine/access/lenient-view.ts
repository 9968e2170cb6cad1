import { pathsOf, type Reference } from '../profile/reference.ts';
import { View } from './view.ts';

/**
 * For values that only describe a request, and so must never have it refused. A place is empty if its field is
 * malformed, or if the link has laid that field out otherwise than its dialect does.
 */
export class LenientView extends View {
  constructor({ book, rule, message }: Pick<View, 'book' | 'rule' | 'message'>) {
    super(book, rule, message);
  }

  override text(reference: Reference | undefined): string | undefined {
    for (const path of pathsOf(reference ?? [])) {
      try {
        const text = super.text(path);
        if (text !== undefined) return text;
      } catch {
        // The next place may have it.
      }
    }
    return undefined;
  }
}
