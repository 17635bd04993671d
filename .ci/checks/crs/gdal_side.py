"""Native GDAL's side of the comparison. It prints JSON.

make FOLDER [CODE...]  writes, for each code, a map and a point in the middle of the code's area
place FOLDER           says where on the globe GDAL puts each map's corner and each point in a folder
"""
import json
import math
import os
import sqlite3
import sys

from osgeo import gdal, ogr, osr

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")

# The sample: the first code of every projection method, and codes at even steps through the registry.
STEP = 35
GEOGRAPHIC_STEP = 40

# Finding the way between two CRSs is slow, and several files share one.
ways = {}


def reference(code):
    crs = osr.SpatialReference()
    crs.SetFromUserInput(f"{'EPSG' if code < 100000 else 'ESRI'}:{code}")
    return crs


def move(source, target, x, y):
    key = tuple(crs.ExportToWkt(["FORMAT=WKT2_2019"]) for crs in (source, target))
    if key not in ways:
        for crs in (source, target):
            crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        ways[key] = osr.CoordinateTransformation(source, target)
    point = ways[key].TransformPoint(x, y)[:2]
    if not math.isfinite(sum(point)):
        raise RuntimeError("The point has no place")
    return point


def sample():
    registry = sqlite3.connect("file:/usr/share/proj/proj.db?mode=ro", uri=True)
    current = "c.auth_name = 'EPSG' AND NOT c.deprecated AND c.code < 32767"
    projected = registry.execute(f"""
        SELECT c.code, v.method_code FROM projected_crs c
        JOIN conversion v ON (v.auth_name, v.code) = (c.conversion_auth_name, c.conversion_code)
        WHERE {current} ORDER BY c.code + 0""").fetchall()
    geographic = registry.execute(
        f"SELECT code FROM geodetic_crs c WHERE {current} AND type = 'geographic 2D' ORDER BY code + 0"
    ).fetchall()
    by_method = {method: code for code, method in reversed(projected)}
    stepped = projected[::STEP] + geographic[::GEOGRAPHIC_STEP]
    return {int(code) for code in [*by_method.values(), *(row[0] for row in stepped)]}


def make(folder, more):
    answers = {}
    for code in sorted(sample() | set(more)):
        crs = reference(code)
        area = crs.GetAreaOfUse()
        width = (area.east_lon_degree - area.west_lon_degree) % 360 or 360
        lon = (area.west_lon_degree + 0.53 * width + 180) % 360 - 180
        lat = area.south_lat_degree + 0.47 * (area.north_lat_degree - area.south_lat_degree)
        try:
            x, y = move(reference(4326), crs, lon, lat)
            answers[code] = {"name": crs.GetName(), "x": x, "y": y, "lonLat": move(crs, reference(4326), x, y)}
        except (RuntimeError, TypeError):
            continue  # PROJ lacks the method, so there is nothing to agree with.
        cell = 0.001 if crs.IsGeographic() else 30
        raster = gdal.GetDriverByName("GTiff").Create(f"{folder}/{code}.tif", 2, 2)
        raster.SetGeoTransform([x, cell, 0, y, 0, -cell])
        raster.SetSpatialRef(crs)
        shapes = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(f"{folder}/{code}.shp")
        layer = shapes.CreateLayer("point", crs, ogr.wkbPoint)
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT ({x!r} {y!r})"))
        layer.CreateFeature(feature)
        del raster, layer, shapes
    return answers


def place(path):
    dataset = gdal.OpenEx(path)
    if dataset.RasterCount > 0:
        crs, (x, _, _, y, _, _) = dataset.GetSpatialRef(), dataset.GetGeoTransform()
    else:
        layer = dataset.GetLayer()
        feature = layer.GetNextFeature()
        crs, (x, y) = layer.GetSpatialRef(), feature.GetGeometryRef().GetPoint_2D()
    try:
        return crs and move(crs.Clone(), reference(4326), x, y)
    except (RuntimeError, TypeError):
        return None


command, folder, *codes = sys.argv[1:]
if command == "make":
    print(json.dumps(make(folder, map(int, codes))))
else:
    names = [name for name in os.listdir(folder) if name.endswith((".tif", ".asc", ".shp", ".gpkg"))]
    print(json.dumps({name: place(f"{folder}/{name}") for name in names}))
