/**
 * Drops the second click of a double click on a button that changes something. The host may answer between the two,
 * and the second would then land on whatever took the button's place, such as "Unfreeze".
 */
export function dropSecondClicks(): void {
  let hasActed = false;
  function onClick(event: MouseEvent) {
    if (event.detail <= 1) {
      hasActed = event.target instanceof Element && event.target.closest('[data-acts]') !== null;
    } else if (hasActed) {
      event.preventDefault();
      event.stopPropagation();
    }
  }
  addEventListener('click', onClick, { capture: true });
}
