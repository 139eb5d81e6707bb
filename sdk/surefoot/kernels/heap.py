"""A binary min-heap in two arrays, for use inside kernels. The caller provides the room."""

from surefoot.arrays import Floats, Indices
from surefoot.kernels.jit import kernel


@kernel
def heap_push(keys: Floats, items: Indices, size: int, key: float, item: int) -> int:
    """Add an item and return the new size."""
    slot = size
    while slot > 0:
        parent = (slot - 1) >> 1
        if keys[parent] <= key:
            break
        keys[slot], items[slot] = keys[parent], items[parent]
        slot = parent
    keys[slot], items[slot] = key, item
    return size + 1


@kernel
def heap_pop(keys: Floats, items: Indices, size: int) -> int:
    """Drop the least item, which stands at index 0, and return the new size."""
    size -= 1
    key, item = keys[size], items[size]
    slot, child = 0, 1
    while child < size:
        # keys[size] still holds the moved key, so child + 1 needs no bounds test.
        child += keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[slot], items[slot] = keys[child], items[child]
        slot, child = child, 2 * child + 1
    keys[slot], items[slot] = key, item
    return size
