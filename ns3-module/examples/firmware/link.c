// SPDX-License-Identifier: GPL-2.0-only

// Both ends of one link, with made-up air between them. It calls the library where a TSCH stack
// would, and prints what was chosen and the instructions that each call took.

#include "board.h"
#include "tschlab.h"

enum
{
    CELLS = 6000,
    SLOTFRAME = 7,
    ALL_CHANNELS = 0xFFFF
};

enum call
{
    TRANSMIT,
    ACK,
    PREPARE,
    ANSWER,
    FINISH,
    CALLS
};

static uint32_t g_dice;         // of the air and the traffic
static uint32_t g_digest;       // of every channel and IE
static uint32_t g_most[CALLS];  // instructions
static uint32_t g_started;      // the call that is being counted
static uint32_t g_spent[CALLS]; // in all such calls
static uint32_t g_calls[CALLS]; // how many there were

/// The receiver's work in some of the cells.
struct work
{
    uint32_t cells;
    uint32_t samples;
    uint32_t hundreds; // of instructions
};

static struct work g_idle;      // in cells with no measurement, well after the last frame
static struct work g_measuring; // in such cells with measurements
static struct work g_busy;      // in all others
static uint32_t g_cells_since_frame;

static bool
happens(uint32_t percent)
{
    g_dice = g_dice * 1664525 + 1013904223;
    return (g_dice >> 16) % 100 < percent;
}

/// Two channels are good, and they move every 2,000 cells. Before that all are jammed for a while.
static bool
is_jammed(uint8_t channel, uint32_t cell)
{
    const bool is_good = (channel + 3 * (cell / 2000)) % 8 == 0;
    return cell % 2000 > 1950 || happens(is_good ? 5 : 75);
}

static void
note(uint32_t value)
{
    g_digest = (g_digest ^ value) * 16777619;
}

static void
start_call(void)
{
    g_started = board_instructions();
}

static void
end_call(enum call call)
{
    const uint32_t spent = board_instructions() - g_started;
    g_most[call] = spent > g_most[call] ? spent : g_most[call];
    g_spent[call] += spent;
    ++g_calls[call];
}

static void
print_number(const char* name, uint32_t value)
{
    char digits[11] = {0};
    char* first = digits + 10;
    do
    {
        *--first = '0' + value % 10;
    } while ((value /= 10) > 0);
    board_print(name);
    board_print(first);
}

static uint32_t
get_receivers_instructions(void)
{
    return g_spent[PREPARE] + g_spent[ANSWER] + g_spent[FINISH];
}

static void
note_work(uint32_t instructions, uint32_t samples, bool has_arrived)
{
    g_cells_since_frame = has_arrived ? 0 : g_cells_since_frame + 1;
    struct work* work = g_cells_since_frame <= 2 ? &g_busy : samples > 0 ? &g_measuring : &g_idle;
    ++work->cells;
    work->samples += samples;
    work->hundreds += (instructions + 50) / 100;
}

/// Prints the receiver's mean instructions for a cell, and beyond that for a measurement and a
/// frame.
static void
print_means(void)
{
    const uint32_t cell = 100 * g_idle.hundreds / g_idle.cells;
    const uint32_t sample =
        g_measuring.samples == 0
            ? 0
            : (100 * g_measuring.hundreds - cell * g_measuring.cells) / g_measuring.samples;
    const uint64_t rest = 100ULL * g_busy.hundreds - cell * g_busy.cells - sample * g_busy.samples;
    print_number(" cell_mean=", cell);
    print_number(" sample_mean=", sample);
    print_number(" frame_mean=", rest / g_calls[ANSWER]);
    print_number(" transmit_mean=", g_spent[TRANSMIT] / g_calls[TRANSMIT]);
    print_number(" ack_mean=", g_spent[ACK] / g_calls[ACK]);
    g_idle = g_measuring = g_busy = (struct work){0};
}

/// Runs one cell. @return whether the sender got an ACK
static bool
run_cell(tschlab_sender* sender, tschlab_receiver* receiver, uint32_t number, bool has_frame)
{
    const tschlab_cell cell = {SLOTFRAME * number, SLOTFRAME, ALL_CHANNELS, 1, 0, 0};
    const uint32_t before = get_receivers_instructions();
    uint16_t measure;
    start_call();
    const uint8_t channel = tschlab_receiver_prepare(receiver, &cell, &measure);
    end_call(PREPARE);
    note(channel << 16 | measure);

    const bool is_busy = is_jammed(channel, number);
    tschlab_arrival arrival = TSCHLAB_NOTHING;
    tschlab_ie data;
    if (has_frame || tschlab_sender_probes_first(sender) ||
        cell.asn >= tschlab_sender_probe_asn(sender))
    {
        start_call();
        const uint8_t sent_on = tschlab_sender_transmit(sender, &cell, &data);
        end_call(TRANSMIT);
        note(sent_on);
        if (sent_on == channel && !is_busy)
        {
            arrival = has_frame ? TSCHLAB_FRAME : TSCHLAB_PROBE;
        }
    }

    const bool is_acked = arrival != TSCHLAB_NOTHING && !happens(5);
    tschlab_ie ack = {0};
    if (arrival != TSCHLAB_NOTHING)
    {
        start_call();
        tschlab_receiver_answer(receiver, &cell, &data, &ack);
        end_call(ANSWER);
    }
    for (uint32_t byte = 0; byte < ack.size; ++byte)
    {
        note(ack.bytes[byte]);
    }
    if (is_acked)
    {
        start_call();
        tschlab_sender_ack(sender, &cell, &ack);
        end_call(ACK);
    }

    start_call();
    if (arrival == TSCHLAB_NOTHING)
    {
        tschlab_receiver_energy(receiver, channel, is_busy);
    }
    for (uint8_t other = 11; other <= 26; ++other)
    {
        if (measure >> (other - 11) & 1)
        {
            tschlab_receiver_energy(receiver, other, is_jammed(other, number));
        }
    }
    tschlab_receiver_finish(receiver, &cell, arrival);
    end_call(FINISH);
    note_work(get_receivers_instructions() - before,
              __builtin_popcount(measure),
              arrival != TSCHLAB_NOTHING);
    return is_acked;
}

static void
run_link(const char* name, tschlab_receiver* receiver, uint32_t percent_with_packet)
{
    static const char* const NAMES[CALLS] =
        {" transmit=", " ack=", " prepare=", " answer=", " finish="};
    static tschlab_sender sender;
    tschlab_sender_init(&sender);
    uint32_t waiting = 0;
    uint32_t sent = 0;
    uint32_t acked = 0;
    g_dice = g_digest = 1;
    for (uint32_t number = 0; number < CELLS; ++number)
    {
        waiting += happens(percent_with_packet);
        const bool has_frame = waiting > 0 && !tschlab_sender_probes_first(&sender);
        const bool is_done = run_cell(&sender, receiver, number, has_frame) && has_frame;
        sent += has_frame;
        acked += is_done;
        waiting -= is_done;
    }
    board_print(name);
    print_number(" sent=", sent);
    print_number(" acked=", acked);
    print_number(" digest=", g_digest);
    print_means();
    for (int call = 0; call < CALLS; ++call)
    {
        print_number(NAMES[call], g_most[call]);
        g_most[call] = g_spent[call] = g_calls[call] = 0;
    }
    board_print("\n");
}

int
main(void)
{
    static tschlab_aff_ots aff_ots;
    static tschlab_hybrid hybrid;
    static tschlab_tracker tracker;
    run_link("aff-ots", tschlab_aff_ots_init(&aff_ots, ALL_CHANNELS, 1), 10);
    run_link("hybrid", tschlab_hybrid_init(&hybrid, ALL_CHANNELS, 1), 10);
    run_link("tracker", tschlab_tracker_init(&tracker, ALL_CHANNELS, 1), 10);
    run_link("sparse-aff-ots", tschlab_aff_ots_init(&aff_ots, ALL_CHANNELS, 2), 2);
    run_link("sparse-hybrid", tschlab_hybrid_init(&hybrid, ALL_CHANNELS, 2), 2);
    run_link("sparse-tracker", tschlab_tracker_init(&tracker, ALL_CHANNELS, 2), 2);
    return 0;
}
