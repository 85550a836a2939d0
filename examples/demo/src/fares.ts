export interface Crossing {
  from: string;
  to: string;
  miles: number;
}

/**
 * The price of a {@link Crossing}, in euros.
 * @param passengers how many travel together
 */
export function fare(crossing: Crossing, passengers: number): number {
  return (12 + crossing.miles * 0.5) * passengers;
}
