"""An mpv hook file, as a recipe."""

from collections.abc import Sequence

from .hook_blocks import Hook, parse_blocks
from .hook_glsl import Bound, hook_shader
from .hook_points import Loaded, hook_run
from .passes import Shader
from .recipe import Link, Recipe, Run, Task
from .texts import read_bytes, text_of


class HookFile(Recipe):
    kind = "mpv hook"
    # As in mpv: within a hook point the files take turns, and one may read what another saved.
    joins = True

    def __init__(self, path: str, text: str) -> None:
        """Raises Failure."""
        self.blocks = parse_blocks(path, text)
        self.settings = tuple(parameter.setting for parameter in self.blocks.parameters.values())
        self.notices = tuple(self.blocks.notices)

    @property
    def pass_count(self) -> int:
        return len(self.blocks.hooks)

    def run(self, links: Sequence[Link], task: Task) -> Run:
        files = []
        for recipe, values, last_pass in links:
            assert isinstance(recipe, HookFile)
            files.append(Loaded(recipe.blocks, values, last_pass))
        return hook_run(files, task)

    def shaders(self) -> list[Shader]:
        return [self._shader(hook) for hook in self.blocks.hooks]

    def _shader(self, hook: Hook) -> Shader:
        textures = self.blocks.textures
        names = {name for name in hook.binds if name not in textures}
        names |= {hook.points[0]} if "HOOKED" in names else set()
        tables = [textures[name] for name in hook.binds if name in textures]
        defaults = {p: p.setting.default for p in self.blocks.parameters.values()}
        return hook_shader(
            hook, [Bound((name,), False, True) for name in sorted(names)], tables, defaults, 4
        )


def read_hook_file(path: str) -> HookFile:
    return HookFile(path, text_of(read_bytes(path)))
