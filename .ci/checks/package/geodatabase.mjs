// Reads the geodatabase that package.sh makes. The degrees are those of gdaltransform.
import { equal } from "node:assert/strict";
import { readVector, reprojectVector } from "fireweed";

const [{ properties, geometry }] = reprojectVector(await readVector("places.gdb"), "EPSG:4326").features;
equal(properties.NAME, "London");
equal(geometry.coordinates.map((degrees) => degrees.toFixed(5)).join(), "-0.12835,51.50399");
