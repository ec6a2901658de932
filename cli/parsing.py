"""Refuses command lines that the parser would read in another way than they were meant."""

from collections import Counter
from typing import Any

from typer.core import TyperCommand


class StrictCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if not ctx.resilient_parsing:
            values, _, order = self.make_parser(ctx).parse_args(list(args))
            for option, uses in Counter(order).items():
                if uses > 1 and not option.multiple and not getattr(option, "is_flag", False):
                    ctx.fail(f"{option.opts[-1]} can be given only once.")
            for flag, after in zip(args, args[2:], strict=False):
                if flag == "--against" and after in (values.get("source") or [])[1:]:
                    ctx.fail(
                        f"--against takes one source, so {after} would be a row. Give a folder, "
                        "repeat --against, or put the rows' files before it."
                    )
        return super().parse_args(ctx, args)
