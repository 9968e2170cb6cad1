/** True if the text has 13 digits or more in a row, grouped or not. A reference number has 12. */
export const mayHoldCardNumber = (text: string): boolean =>
  /\d(?:[\s\p{Pd}\p{Cf}._/]*\d){12,}/u.test(text.normalize('NFKC'));
