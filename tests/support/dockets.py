import io

from PIL import Image

PDF = b"%PDF-1.4\n1 0 obj <<>> endobj\n%%EOF\n"


def photo():
    file = io.BytesIO()
    Image.linear_gradient("L").save(file, "PNG")
    return file.getvalue()
