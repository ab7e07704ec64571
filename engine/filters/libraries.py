"""The libraries that presets stand for, a row each, with the call that runs each in Python."""

from .conventions import Library

# fmt: off
PILLOW = Library(
    "Pillow", ("pillow", "pil"), "Widens when it shrinks; rounds between passes",
    "from PIL import Image", "a Pillow image",
    "return picture.resize(size, Image.Resampling.{})")
OPENCV = Library(
    "OpenCV", ("opencv", "cv2"), "Aliases when it shrinks, except with area",
    "import cv2", "a NumPy array",
    "return cv2.resize(picture, size, interpolation=cv2.INTER_{})")
TORCH = Library(
    "PyTorch", ("torch", "pytorch"), "interpolate, on floats",
    "from torch.nn.functional import interpolate", "an N x C x H x W tensor of floats",
    "return interpolate(picture, size[::-1], mode={})", corners="align_corners=True")
TORCH_UINT8 = Library(
    "PyTorch uint8", ("torch-uint8", "pytorch-uint8"), "interpolate, on bytes",
    TORCH.imports, "an N x C x H x W tensor of uint8", TORCH.call, TORCH.corners)
TENSORFLOW = Library(
    "TensorFlow", ("tf", "tensorflow", "tf2"), "tf.image.resize",
    "import tensorflow as tf", "an H x W x C tensor",
    "return tf.image.resize(picture, size[::-1], {})")
TENSORFLOW_1 = Library(
    "TensorFlow 1", ("tf1", "tensorflow1"), "Shifts the picture by half a pixel",
    TENSORFLOW.imports, TENSORFLOW.takes,
    "return tf.compat.v1.image.resize(picture, size[::-1], {})")
ONNX = Library(
    "ONNX", ("onnx",), "The Resize operator, by its attributes",
    "import numpy as np\nfrom onnx import helper\nfrom onnx.reference import ReferenceEvaluator",
    "an N x C x H x W array of floats",
    """\
node = helper.make_node("Resize", ["x", "roi", "", "sizes"], ["y"], {attributes})
sizes = np.array([*picture.shape[:2], *size[::-1]])
inputs = dict(x=picture, roi=np.array({roi}, float), sizes=sizes)
return ReferenceEvaluator(node).run(None, inputs)[0]""")
SKIMAGE = Library(
    "scikit-image", ("skimage", "scikit-image"), "Blurs, and then interpolates",
    "from skimage.transform import resize", "a NumPy array",
    "return resize(picture, size[::-1], preserve_range=True)")
MATLAB = Library(
    "MATLAB", ("matlab",), "imresize, on doubles",
    "", "", "imresize(im2double(picture), [height width], '{}')")
MATLAB_UINT8 = Library(
    "MATLAB uint8", ("matlab-uint8",), "imresize, on bytes",
    "", "", "imresize(picture, [height width], '{}')")
FFMPEG = Library(
    "ffmpeg", ("ffmpeg", "swscale"), "The scale filter, which is swscale",
    "import subprocess\n\nimport numpy as np", "an H x W or H x W x 3 array of uint8",
    """\
layout = "gray" if picture.ndim == 2 else "rgb24"
raw = f"-f rawvideo -pix_fmt {layout}"
scale = f"scale={size[0]}:{size[1]}:flags={}"
command = f"ffmpeg -v error {raw} -s {picture.shape[1]}x{len(picture)} -i - -vf {scale} {raw} -"
made = subprocess.check_output(command.split(), input=picture.tobytes())
return np.frombuffer(made, np.uint8).reshape(*size[::-1], *picture.shape[2:])""")
_IMAGEMAGICK = """\
Image.fromarray(picture).save(png := BytesIO(), "PNG")
command = f"PROGRAM png:- {} {size[0]}x{size[1]}! png24:-"
made = Image.open(BytesIO(subprocess.check_output(command.split(), input=png.getvalue())))
return np.asarray(made.convert("L") if picture.ndim == 2 else made)"""
IMAGEMAGICK = Library(
    "ImageMagick 6", ("imagemagick", "im", "imagemagick6"), "convert, with no -filter",
    "import subprocess\nfrom io import BytesIO\n\nimport numpy as np\nfrom PIL import Image",
    FFMPEG.takes, _IMAGEMAGICK.replace("PROGRAM", "convert"))
IMAGEMAGICK_7 = Library(
    "ImageMagick 7", ("imagemagick7", "im7", "magick"), "magick, with no -filter",
    IMAGEMAGICK.imports, FFMPEG.takes, _IMAGEMAGICK.replace("PROGRAM", "magick"))
VIPS = Library(
    "libvips", ("vips", "libvips"), "Averages blocks, and then Lanczos", "import pyvips",
    "a pyvips.Image", "{}")
PYGAME = Library(
    "pygame", ("pygame",), "transform.scale and smoothscale; both shift the picture",
    "import pygame", "a pygame Surface", "return pygame.transform.{}(picture, size)")
# fmt: on

VIPS_RESIZE = "return picture.resize(size[0] / picture.width, vscale=size[1] / picture.height)"
VIPS_THUMBNAIL = """\
# It keeps the shape unless it is forced, so one side sets the scale.
boxes = [(size[0], 10**7), (10**7, size[1])]
for width, height in boxes if picture.width >= picture.height else boxes[::-1]:
    made = pyvips.Image.thumbnail_image(picture, width, height=height)
    if (made.width, made.height) == tuple(size):
        return made
return picture.thumbnail_image(size[0], height=size[1], size="force")"""
