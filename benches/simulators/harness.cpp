// Drives a Verilated `top` with the inputs of `aut sim --random TICKS --runs RUNS`, and prints the same checksum.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "Vtop.h"

static uint64_t scrambled(uint64_t word) {
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9;
    word = (word ^ word >> 27) * 0x94D049BB133111EB;
    return word ^ word >> 31;
}

static uint64_t drawn(uint64_t key, uint64_t place) { return scrambled(key + (place + 1) * 0x9E3779B97F4A7C15); }

// Between a word for each bit and a word for each tick, so that the harness takes little of the time.
static void transpose(uint64_t *rows) {
    for (uint64_t step = 32, mask = 0xFFFFFFFF; step; step /= 2, mask ^= mask << step)
        for (int low = 0; low < 64; low = (low + step + 1) & ~step) {
            uint64_t change = (rows[low] >> step ^ rows[low + step]) & mask;
            rows[low] ^= change << step;
            rows[low + step] ^= change;
        }
}

int main(int, char **arguments) {
    constexpr int IN = (INPUTS + 63) / 64, OUT = (OUTPUTS + 63) / 64;
    uint64_t ticks = strtoull(arguments[1], nullptr, 10), runs = strtoull(arguments[2], nullptr, 10), checksum = 0;
    static uint64_t inputs[64 * IN], outputs[64 * OUT];
    Vtop top;
    for (uint64_t run = 0; run < runs; run++)
        for (uint64_t word = 0; 64 * word < ticks; word++) {
            uint64_t key = drawn(drawn(1 + run, 0), word), own = scrambled(word + 1);
            for (int bit = 0; bit < 64 * IN; bit++) inputs[bit] = bit < INPUTS ? drawn(key, bit) : 0;
            for (int part = 0; part < IN; part++) transpose(inputs + 64 * part);
            memset(outputs, 0, sizeof outputs);
            for (uint64_t tick = 0; tick < std::min<uint64_t>(64, ticks - 64 * word); tick++) {
                uint64_t in[IN], out[OUT] = {};
                for (int part = 0; part < IN; part++) in[part] = inputs[64 * part + tick];
                memcpy((void *)&top.in, in, sizeof top.in);
                top.first = word == 0 && tick == 0;
                top.clock = 0, top.eval();
                top.clock = 1, top.eval();
                memcpy(out, &top.out, sizeof top.out);
                for (int part = 0; part < OUT; part++) outputs[64 * part + tick] = out[part];
            }
            for (int part = 0; part < OUT; part++) transpose(outputs + 64 * part);
            for (int bit = 0; bit < OUTPUTS; bit++) own = scrambled(own ^ outputs[bit]);
            checksum += own;
        }
    printf("%016llx\n", (unsigned long long)checksum);
}
