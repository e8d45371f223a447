"""A large stack, as contest judges give. Each system sets it in another way."""

import shutil
import sys
import tempfile
from pathlib import Path

LARGE_STACK = 256 << 20
# macOS caps ulimit near 64 MiB, but not what a program asks for when it is linked.
LINKER_FLAGS = [f"-Wl,-stack_size,{LARGE_STACK:#x}"] if sys.platform == "darwin" else []
# python.exe cannot be copied away from its libraries, so a script gets a thread of its own.
IN_A_LARGE_THREAD = f"""
import concurrent.futures, os, runpy, sys, threading
del sys.argv[0]
sys.path[0] = os.path.dirname(sys.argv[0])
threading.stack_size({LARGE_STACK - (1 << 20)})
script = concurrent.futures.ThreadPoolExecutor(1)
script.submit(runpy.run_path, sys.argv[0], run_name="__main__").result()
"""


def large_stack() -> int:
    """In bytes: 256 MiB, or all that the system allows."""
    if sys.platform == "win32":
        return LARGE_STACK
    import resource

    most = resource.getrlimit(resource.RLIMIT_STACK)[1]
    return LARGE_STACK if most == resource.RLIM_INFINITY else min(LARGE_STACK, most)


def with_large_stack(command: list[str], scratch: Path) -> list[str]:
    """On Windows, the size stands in the .exe. So run a copy that asks for more."""
    program = Path(command[0])
    if sys.platform != "win32" or program.suffix.lower() != ".exe":
        return command
    if command[-1].lower().endswith(".py"):
        return [*command[:-1], "-c", IN_A_LARGE_THREAD, command[-1]]
    if any(program.parent.glob("*.dll")) or (program.parent / "_internal").is_dir():
        return command  # it may need what lies beside it
    if program.stem.lower() == "java":  # which has -Xss
        return command
    program = Path(shutil.copyfile(program, Path(tempfile.mkdtemp(dir=scratch), program.name)))
    with program.open("r+b") as file:
        file.seek(0x3C)  # where the address of the header stands
        file.seek(header := int.from_bytes(file.read(4), "little"))
        if file.read(4) == b"PE\0\0":
            file.seek(header + 96)  # SizeOfStackReserve
            size = int.from_bytes(file.read(4), "little")
            file.seek(header + 96)
            file.write(max(size, LARGE_STACK).to_bytes(4, "little"))
    return [str(program), *command[1:]]
