// All that the kernel knows of a cell is packed in 32 bits, so that one vector load brings a row of
// neighbours and a fire touches a single array. `pass.as` is built with these same constants.

/** Within a pass, how many burning cells have yet to draw lots for this one. Otherwise 0. */
export const RIVALS = 0x0f;
/** It lies in the first column, or in the last. */
export const WEST_EDGE = 0x10, EAST_EDGE = 0x20;
/** Its weight may be out of date. */
export const STALE = 0x40;
/** It is fuel. Before any fire it is open, as are only the gaps that fire may cross. */
export const FLAMMABLE = 0x80;
/** Its fuel type, which the kernel only carries. */
export const FUEL_SHIFT = 8, FUEL_BITS = 0x07;
/** How strongly fire is drawn to it. */
export const WEIGHT_SHIFT = 11, WEIGHT_BITS = 0xfffff;
/** It cannot burn, or has burned. This is the sign bit, so a closed cell's weight reads as negative. */
export const CLOSED = 1 << 31;
