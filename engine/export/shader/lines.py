"""Source code as lists of lines."""

Lines = list[str]


def block(head: str, body: Lines) -> Lines:
    return [f"{head} {{", *(f"    {line}" for line in body), "}"]


def loop(index: str, count: int | str, body: Lines) -> Lines:
    return block(f"for (int {index} = 0; {index} < {count}; {index}++)", body)


def function(signature: str, body: Lines) -> str:
    return "\n".join(block(signature, body))
