# SPDX-License-Identifier: GPL-2.0-or-later
"""Small network programs for the tests' guests: peer.py NAME ARGUMENT..."""
import os
import socket
import struct
import sys
import time

PORT = 7000
ETH_P_ALL = 3
SO_RCVBUFFORCE = 33
RADIOTAP_LINK_TYPE = 127


def monitor(interface):
    sock = socket.socket(socket.AF_PACKET, socket.SOCK_RAW,
                         socket.htons(ETH_P_ALL))
    sock.bind((interface, 0))
    return sock


def inject(interface, packet):
    monitor(interface).send(bytes.fromhex(packet))


def sniff(interface, seconds, path):
    sock, end = monitor(interface), time.monotonic() + float(seconds)
    sock.settimeout(1)
    with open(path, "wb") as file:
        file.write(struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535,
                               RADIOTAP_LINK_TYPE))
        while time.monotonic() < end:
            data = sock.recv(65535)
            file.write(struct.pack("<IIII", 0, 0, len(data), len(data)) + data)


def send_numbers(address, first, count, *just_before):
    sock = socket.socket(type=socket.SOCK_DGRAM)
    if just_before:
        assert os.spawnvp(os.P_WAIT, just_before[0], just_before) == 0
    for number in range(int(first), int(first) + int(count)):
        sock.sendto(str(number).encode(), (address, PORT))
        if number % 50 == 49:
            time.sleep(0.005)


def print_numbers(last):
    sock = socket.socket(type=socket.SOCK_DGRAM)
    sock.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 32 << 20)
    sock.bind(("", PORT))
    sock.settimeout(60)
    numbers = []
    while last not in numbers[-1:]:
        numbers.append(sock.recv(100).decode())
    print(*numbers)


def drip_numbers(address, tos, count):
    """At times that fall evenly between slots, which ping's do not."""
    sock = socket.socket(type=socket.SOCK_DGRAM)
    sock.setsockopt(socket.SOL_IP, socket.IP_TOS, int(tos, 0))
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    start = time.monotonic()
    for number in range(int(count)):
        time.sleep(max(start + 0.027 * number - time.monotonic(), 0))
        sock.sendto(str(number).encode(), (address, PORT))


def pause_calls(count, rounds, *command):
    """Calls that pause in turn, and video for the station after them.

    The command starts in each pause, a frame later than in the one before.
    """
    voice, video = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
    voice.setsockopt(socket.SOL_IP, socket.IP_TOS, 0xb8)
    video.setsockopt(socket.SOL_IP, socket.IP_TOS, 0x88)
    count, start = int(count), time.monotonic()
    for frame in range(50 * (int(rounds) + 1)):
        turn, into = divmod(frame - 50, 50)
        time.sleep(max(start + frame / 50 - time.monotonic(), 0))
        for n in range(count):
            if turn < 0 or n != turn % count or into >= 25:
                voice.sendto(bytes(160), (f"192.0.2.{n + 2}", PORT))
        video.sendto(bytes(20), (f"192.0.2.{count + 2}", PORT))
        if into == turn:
            os.spawnvp(os.P_NOWAIT, command[0], command)


def send_stream(address, megabytes, pause, reset_file=None):
    import hashlib
    import random
    digest, block = hashlib.sha256(), random.Random(1).randbytes(1000000)
    with socket.create_connection((address, PORT)) as sock:
        for number in range(int(megabytes)):
            data = block[number:] + block[:number]
            digest.update(data)
            sock.sendall(data)
            if reset_file and number % 10 == 4:
                with open(reset_file, "w") as file:
                    file.write("1")
            time.sleep(float(pause))
    print(digest.hexdigest())


def take_stream():
    import hashlib
    digest = hashlib.sha256()
    sock, _ = socket.create_server(("", PORT)).accept()
    while data := sock.recv(1 << 20):
        digest.update(data)
    print(digest.hexdigest())


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
