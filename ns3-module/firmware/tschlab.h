// SPDX-License-Identifier: GPL-2.0-only

// Channel selection with in-band feedback for a TSCH stack. It needs no heap and no exceptions.
// docs/firmware.md says where each call goes.

#ifndef TSCHLAB_H
#define TSCHLAB_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C"
{
#endif

    /// One occurrence of a link's cell. In a set of channels, bit 0 stands for channel 11.
    typedef struct
    {
        uint64_t asn;       ///< absolute slot number
        uint16_t slotframe; ///< length of the cell's slotframe
        uint16_t allowed;   ///< the channels that the cell's offsets map to in this slot
        uint16_t cells;     ///< how many the link has in that slotframe, at least 1
        uint16_t place;     ///< which of them this is, from 0 and in the order of their slots
        uint16_t label;     ///< any number that both ends give the cell for life, such as its slot
    } tschlab_cell;

    /// The content of the vendor-specific header IE, after the company ID.
    typedef struct
    {
        uint8_t size;      ///< 0 if the frame has no such IE
        uint8_t bytes[13]; ///< the content
    } tschlab_ie;

    /// What a receiver got from the link's sender in a cell.
    typedef enum
    {
        TSCHLAB_NOTHING,
        TSCHLAB_PROBE,
        TSCHLAB_FRAME
    } tschlab_arrival;

    /// The sending end of one link.
    typedef struct
    {
        uint64_t memory[14]; ///< private
    } tschlab_sender;

    /// Room for the receiving end of one link, with AFF-OTS.
    typedef struct
    {
        uint64_t memory[124]; ///< private
    } tschlab_aff_ots;

    /// Room for the receiving end of one link, with the hybrid selector.
    typedef struct
    {
        uint64_t memory[113]; ///< private
    } tschlab_hybrid;

    /// Room for the receiving end of one link, with the tracker.
    typedef struct
    {
        uint64_t memory[128]; ///< private
    } tschlab_tracker;

    /// The receiving end of one link, which lives in one of those three.
    typedef struct tschlab_receiver tschlab_receiver;

    void tschlab_sender_init(tschlab_sender* sender);

    /// Fills in the IE of a frame or a probe that is about to go out. @return its channel
    uint8_t tschlab_sender_transmit(tschlab_sender* sender,
                                    const tschlab_cell* cell,
                                    tschlab_ie* data);

    /// Takes in the IE of the ACK that came in that cell.
    void tschlab_sender_ack(tschlab_sender* sender,
                            const tschlab_cell* cell,
                            const tschlab_ie* ack);

    /// @return the ASN from which a cell that has no frame is to carry an empty one, a probe
    uint64_t tschlab_sender_probe_asn(const tschlab_sender* sender);

    /// @return whether a frame that waits is to let a probe go first
    bool tschlab_sender_probes_first(const tschlab_sender* sender);

    /// Tells that the link's cells have changed.
    void tschlab_sender_new_cells(tschlab_sender* sender);

    /// @param channels those of the hopping sequence
    tschlab_receiver* tschlab_aff_ots_init(tschlab_aff_ots* room, uint16_t channels, uint64_t seed);

    /// @param channels those of the hopping sequence
    tschlab_receiver* tschlab_hybrid_init(tschlab_hybrid* room, uint16_t channels, uint64_t seed);

    /// @param channels those of the hopping sequence
    tschlab_receiver* tschlab_tracker_init(tschlab_tracker* room, uint16_t channels, uint64_t seed);

    /// After a frame: tells what a probe costs the sender, in percent of that. It starts at 35.
    void tschlab_receiver_probe_cost(tschlab_receiver* receiver, uint8_t percent);

    /**
     * Gets ready for the link's next cell. It is slow, so call it well before that slot.
     * @param measure gets up to four channels whose energy is wanted at the slot's end
     * @return the channel to listen on
     */
    uint8_t tschlab_receiver_prepare(tschlab_receiver* receiver,
                                     const tschlab_cell* cell,
                                     uint16_t* measure);

    /// Fills in the IE of the ACK to a frame. This alone runs between the two.
    void tschlab_receiver_answer(tschlab_receiver* receiver,
                                 const tschlab_cell* cell,
                                 const tschlab_ie* data,
                                 tschlab_ie* ack);

    /// After the slot: tells of a measurement, or of the energy in a listen that brought no frame.
    void tschlab_receiver_energy(tschlab_receiver* receiver, uint8_t channel, bool busy);

    /// After the slot and its energies: learns from it.
    void tschlab_receiver_finish(tschlab_receiver* receiver,
                                 const tschlab_cell* cell,
                                 tschlab_arrival arrival);

    /// Tells that the link's cells have changed.
    void tschlab_receiver_new_cells(tschlab_receiver* receiver);

#ifdef __cplusplus
}
#endif

#endif // TSCHLAB_H
