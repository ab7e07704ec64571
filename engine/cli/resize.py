"""`zoomlab resize`: checks a whole batch first, and then works through it."""

import argparse
from collections import Counter
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from ..backends.kernel_files import files_read_by
from ..core.errors import UsageError
from ..core.output import Overwrite, check_outputs
from ..pictures.folders import is_folder
from .batch import Batch, working_ahead
from .console import notice, progress
from .outputs import OutputNames, fixed_part, make_folders, refuse_clashes
from .resize_job import SourceJob, jobs_at_once, plan_job, run_job
from .resize_options import add_arguments, resizings_of

__all__ = ["add_arguments", "run"]

# A notice is printed for this many files of a batch, and then counted.
_MOST_REPEATS = 3


def run(args: argparse.Namespace) -> int:
    if args.strip and args.keep_private:
        raise UsageError("--strip leaves out what --keep-private keeps; give only one")
    if args.frames and args.frame is not None:
        raise UsageError("give either --frame or --frames")
    output, *more = args.output
    if more:
        raise UsageError("-o is given twice; for several files, repeat --size or --format")
    resizings = resizings_of(args)
    batch = Batch(args.pictures, recursive=args.recursive, leave_out=fixed_part(output))
    pictures = max(len(args.pictures), len(batch.sources))
    by_format = [
        OutputNames.parse(output, extension, pictures, len(resizings))
        for extension in dict.fromkeys(args.format or [None])
    ]
    jobs = []
    for source in batch.sources:
        with batch.carrying_on(source):
            for each in by_format:
                names = replace(each, takes_stills=args.frame is not None)
                jobs.append(plan_job(source, batch.subfolder_of(source), resizings, names, args))
    if args.codec and not all(job.is_video for job in jobs):
        raise UsageError("--codec is for video; end -o in .mp4, .mkv, .mov, .webm or .y4m")
    inputs = batch.sources + files_read_by(resizings[0].filter)
    overwrite = _check_jobs(jobs, inputs, by_format[0], force=args.force)

    counts = Counter[str]()
    with ExitStack() as stack:
        show, show_bar = (stack.enter_context(progress(total)) for total in (len(jobs), 0))
        tasks = [partial(run_job, job, overwrite, args, show_bar) for job in jobs]
        outcomes = stack.enter_context(working_ahead(tasks, jobs_at_once(jobs)))
        for done, (job, outcome) in enumerate(zip(jobs, outcomes, strict=True)):
            show(job.source, done)
            with batch.carrying_on(job.source):
                for name, text in outcome():
                    counts[text] += 1
                    if counts[text] <= _MOST_REPEATS:
                        notice(f"{name}: {text}")
    for text, count in counts.items():
        if count > _MOST_REPEATS:
            notice(f"and {count - _MOST_REPEATS} more: {text}")
    return batch.status


def _check_jobs(
    jobs: list[SourceJob], inputs: list[str], names: OutputNames, *, force: bool
) -> Overwrite:
    """Refuse the whole batch if any output would replace what it must not. Then make folders."""
    refuse_clashes((job.source, output.path) for job in jobs for output in job.outputs)
    paths = [output.path for job in jobs for output in job.outputs]
    checked = [path for path in paths if names.is_one_file or is_folder(path.parent)]
    overwrite = check_outputs(checked, inputs, force=force)
    make_folders(paths)
    return overwrite
