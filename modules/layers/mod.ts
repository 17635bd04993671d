// How studies, fires and seasons read their maps. Only the types that `fireweed/modules` lists are public.
export * from "./cells.ts";
export * from "./frame.ts";
export * from "./input_files.ts";
export * from "./layer_source.ts";
export * from "./overlaps.ts";
export * from "./place_layer.ts";
