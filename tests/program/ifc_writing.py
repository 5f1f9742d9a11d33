"""Small IFC files written by hand, so that each shows one kind of geometry or one fault."""

import re

HEAD = """ISO-10303-21;
HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('{}'));ENDSEC;
DATA;
"""


class Step:
    """`add` takes an entity's text, in which `[...]` holds another entity."""

    def __init__(self, schema="IFC4", unit="$", degrees=False):
        self.schema, self.lines = schema, []
        self.origin = self.add("AXIS2PLACEMENT3D([CARTESIANPOINT((0.,0.,0.))],$,$)")
        self.context = self.add(
            f"GEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,{self.origin},$)"
        )
        angle = "[SIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)]"
        if degrees:
            angle = (
                "[CONVERSIONBASEDUNIT([DIMENSIONALEXPONENTS(0,0,0,0,0,0,0)],.PLANEANGLEUNIT.,"
                f"'DEGREE',[MEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.0174532925199433),{angle})])]"
            )
        units = f"[UNITASSIGNMENT(([SIUNIT(*,.LENGTHUNIT.,{unit},.METRE.)],{angle}))]"
        self.rooted("PROJECT", f"$,$,$,({self.context}),{units}")

    def add(self, text):
        while "[" in text:
            text = re.sub(r"\[([^\[\]]*)\]", lambda inner: self.add(inner[1]), text)
        self.lines.append(f"#{len(self.lines) + 1}=IFC{text};\n")
        return f"#{len(self.lines)}"

    def next_id(self):
        return f"#{len(self.lines) + 1}"

    def rooted(self, kind, rest, name=""):
        return self.add(f"{kind}('{len(self.lines):022}',$,'{name}',$,{rest})")

    def product(self, item, kind="WALL", name="", place=None, rest="$,$"):
        place = place or f"[LOCALPLACEMENT($,{self.origin})]"
        body = f"[SHAPEREPRESENTATION({self.context},'Body','SweptSolid',({item}))]"
        return self.rooted(kind, f"$,{place},[PRODUCTDEFINITIONSHAPE($,$,({body}))],{rest}", name)

    def storey(self, name="Ground", z=0.0, elevation=0.0):
        place = f"[LOCALPLACEMENT($,{axes(0, 0, z)})]"
        return self.rooted("BUILDINGSTOREY", f"$,{place},$,$,.ELEMENT.,{elevation}", name)

    def write(self, file):
        file.write_text(
            f"{HEAD.format(self.schema)}{''.join(self.lines)}ENDSEC;\nEND-ISO-10303-21;\n"
        )
        return file


def numbers(values):
    return f"({','.join(f'{float(value):.9f}' for value in values)})"


def point(*values):
    return f"[CARTESIANPOINT({numbers(values)})]"


def direction(*values):
    return f"[DIRECTION({numbers(values)})]"


def axes(x, y, z, up=(0, 0, 1), ahead=(1, 0, 0)):
    return f"[AXIS2PLACEMENT3D({point(x, y, z)},{direction(*up)},{direction(*ahead)})]"


def flat_axes(x=0, y=0):
    return f"[AXIS2PLACEMENT2D({point(x, y)},$)]"


def polyline(*points):
    return f"[POLYLINE(({','.join(point(*each) for each in points)}))]"


def extruded(profile, base=None, height=3.0, along=(0, 0, 1)):
    return f"[EXTRUDEDAREASOLID([{profile}],{base or axes(0, 0, 0)},{direction(*along)},{height})]"


def box(x, y, base=None, height=3.0):
    return extruded(f"RECTANGLEPROFILEDEF(.AREA.,$,{flat_axes()},{x:f},{y:f})", base, height)


def mapped(model, item, operator):
    body = f"[SHAPEREPRESENTATION({model.context},'Body','SweptSolid',({item}))]"
    return f"[MAPPEDITEM([REPRESENTATIONMAP({model.origin},{body})],[{operator}])]"
