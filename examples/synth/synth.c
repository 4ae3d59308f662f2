/* A synthesizer as a Trestle plugin. docs/plugins.md says how to build it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SYNTH_IMPLEMENTATION
#include "trestle_engine.h"
#include "trestle_synth.h"

#define TAU 6.283185307179586

/* The header leaves this struct to us. Scripts get a handle for each pointer to one. */
struct TrestleInstrument {
  synth_shape shape;
  synth_envelope envelope;
  double volume, frequency, phase;
  /* Of the note, in seconds. */
  double age, length;
  int is_sounding;
  struct {
    synth_instrument_on_silence_action call;
    void *user;
    trestle_release release;
  } listener;
  synth_instrument *next;
};

static const trestle_host *host;
static synth_instrument *instruments;

static synth_instrument *enlist(synth_instrument *instrument) {
  instrument->next = instruments;
  return instruments = instrument;
}

trestle_status synth_create(synth_shape shape, const synth_envelope *envelope, synth_instrument **result) {
  static const synth_envelope usual = {0.01, 0.2};
  synth_instrument *instrument = calloc(1, sizeof *instrument);
  if (!instrument) return host->fail("there is no memory for another instrument");
  instrument->shape = shape;
  instrument->envelope = envelope ? *envelope : usual;
  instrument->volume = 0.25;
  *result = enlist(instrument);
  return TRESTLE_OK;
}

void synth_instrument_finalize(synth_instrument *self) {
  synth_instrument **link = &instruments;
  while (*link && *link != self) link = &(*link)->next;
  if (*link) *link = self->next;
  free(self);
}

trestle_status synth_instrument_get_volume(synth_instrument *self, double *result) {
  *result = self->volume;
  return TRESTLE_OK;
}

trestle_status synth_instrument_set_volume(synth_instrument *self, double value) {
  if (!(value >= 0 && value <= 1)) return host->fail("the volume goes from 0 to 1");
  self->volume = value;
  return TRESTLE_OK;
}

trestle_status synth_instrument_play(synth_instrument *self, uint8_t note, double seconds) {
  if (!(seconds > 0)) return host->fail("a note must last longer than 0 seconds");
  self->frequency = 440 * pow(2, (note - 69) / 12.0);
  self->age = 0;
  self->length = seconds;
  self->is_sounding = 1;
  return TRESTLE_OK;
}

/* An instrument has one listener, so a new one ends the last. */
trestle_status synth_instrument_on_silence(synth_instrument *self, synth_instrument_on_silence_action action,
                                           void *user, trestle_release release, trestle_subscription **result) {
  (void)result;
  if (self->listener.call) self->listener.release(self->listener.user);
  self->listener.call = action;
  self->listener.user = user;
  self->listener.release = release;
  return TRESTLE_OK;
}

static double loudness(const synth_instrument *self) {
  double past = self->age - self->length;
  double swell = self->age < self->envelope.attack ? self->age / self->envelope.attack : 1;
  if (past <= 0) return swell;
  return past < self->envelope.release ? swell * (1 - past / self->envelope.release) : 0;
}

static double next_sample(synth_instrument *self) {
  double wave = sin(TAU * self->phase);
  if (self->shape == SYNTH_SHAPE_SQUARE) wave = self->phase < 0.5 ? 1 : -1;
  if (self->shape == SYNTH_SHAPE_SAW) wave = 2 * self->phase - 1;
  self->phase = fmod(self->phase + self->frequency / TRESTLE_AUDIO_SAMPLE_RATE, 1);
  self->age += 1.0 / TRESTLE_AUDIO_SAMPLE_RATE;
  return wave * loudness(self) * self->volume;
}

static trestle_status mix(void *user, uint32_t count, trestle_f32_list *result) {
  float *samples = host->scratch(2 * count * sizeof *samples);
  synth_instrument *each;
  uint32_t i;
  (void)user;
  if (!samples) return TRESTLE_FAILED;
  for (each = instruments; each; each = each->next) {
    for (i = 0; each->is_sounding && i < count; i++) samples[2 * i + 1] = samples[2 * i] += (float)next_sample(each);
  }
  result->items = samples;
  result->count = 2 * count;
  return TRESTLE_OK;
}

trestle_status trestle_on_init(const trestle_host *given) {
  const trestle_audio_api *audio = trestle_audio_api_get(given);
  host = given;
  return audio && audio->stream(mix, NULL, NULL, NULL) && synth_provide(host);
}

/* A listener may make or end instruments, so the search starts again after each. */
trestle_status trestle_on_pre_update(const trestle_host *given) {
  synth_instrument *each = instruments;
  (void)given;
  while (each) {
    if (each->is_sounding && each->age >= each->length + each->envelope.release) {
      each->is_sounding = 0;
      if (each->listener.call && !each->listener.call(each->listener.user)) return TRESTLE_FAILED;
      each = instruments;
    } else {
      each = each->next;
    }
  }
  return TRESTLE_OK;
}

/* The state is each instrument in turn, as bytes. */
trestle_status trestle_on_save(const trestle_host *given, trestle_data *state) {
  synth_instrument *each, *copies;
  size_t count = 0;
  for (each = instruments; each; each = each->next) count++;
  copies = given->scratch((count + 1) * sizeof *copies);
  if (!copies) return TRESTLE_FAILED;
  *state = trestle_blob(copies, count * sizeof *copies);
  for (each = instruments; each; each = each->next) *copies++ = *each;
  return TRESTLE_OK;
}

/* In a rewind, the host has finalized the newer instruments, so the list is as it was. In a new build it is empty. */
trestle_status trestle_on_restore(const trestle_host *given, trestle_data state) {
  const char *copy = state.string.data;
  synth_instrument *each;
  (void)given;
  for (each = instruments; each; each = each->next, copy += sizeof *each) memcpy(each, copy, sizeof *each);
  return TRESTLE_OK;
}

/* Instruments are on the heap, so they play on through a rebuild. Give NULL here if their struct has changed. */
void *trestle_on_adopt(const trestle_host *given, const char *type, void *object) {
  (void)given;
  (void)type;
  return enlist(object);
}
