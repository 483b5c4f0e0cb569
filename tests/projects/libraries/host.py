#!/usr/bin/env python3
"""Does what host.c does, through ctypes."""

import ctypes
from concurrent.futures import ThreadPoolExecutor
from ctypes import c_char_p, c_double, c_int64, c_void_p

Hook = ctypes.CFUNCTYPE(c_int64, c_int64)


def main() -> None:
    left, right = ctypes.CDLL("./libleft.so"), ctypes.CDLL("./libright.so")
    left_bounce, right_bounce = Hook(("left_bounce", left)), Hook(("right_bounce", right))
    to_left, to_right = Hook(lambda n: left_bounce(n)), Hook(lambda n: right_bounce(n))
    left.left_power.restype = right.right_greet.restype = c_char_p
    right.right_scale.restype = c_double
    c_void_p.in_dll(left, "left_hook").value = ctypes.cast(to_right, c_void_p).value
    c_void_p.in_dll(right, "right_hook").value = ctypes.cast(to_left, c_void_p).value
    for number in range(2):
        print("round", number, flush=True)
        left.left_open(2, (c_char_p * 2)(b"left", b"word"))
        right.right_open(0, None)
        with ThreadPoolExecutor() as threads:
            print(left_bounce(200), threads.submit(left_bounce, 4).result())
        print(left.left_power(70).decode())
        print(right.right_greet(b"Ada", None).decode())
        print(right.right_greet(b"Ada", b"Lady").decode(), f"{right.right_scale(c_double(1.5), 3):g}", flush=True)
        right.right_report()
        left.left_close()
        right.right_close()


if __name__ == "__main__":
    main()
