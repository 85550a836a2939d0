import { fare, type Crossing } from "./fares";

const crossing: Crossing = { from: "Dover", to: "Calais", miles: 26 };

export const price = fare(crossing, 2).toFixed(2);

// The mistake that `tsferry doctor` finds: a fare is a number.
export const receipt: string = fare(crossing, 1);
