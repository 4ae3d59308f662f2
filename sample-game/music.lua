-- A tune made of tones, one beat at a time.
local audio = require("engine").audio

local music = { BEAT = 8 / 60 } -- seconds

-- Notes are semitones above the A at 110 Hz. Each chord lasts 16 beats.
local CHORDS = { { 0, 3, 7, 12 }, { -4, 0, 3, 8 }, { 3, 7, 10, 15 }, { -2, 2, 5, 10 } }
local ARPEGGIO = { 1, 2, 3, 4, 3, 2, 4, 3 }

local function hertz(note)
  return 110 * 2 ^ (note / 12)
end

function music.play(beat)
  local chord = CHORDS[beat // 16 % #CHORDS + 1]
  local note = chord[ARPEGGIO[beat % #ARPEGGIO + 1]]
  audio.tone(hertz(note + 24), 0.3, { waveform = "triangle", volume = 0.07, pan = beat % 2 - 0.5, fade = true })
  if beat % 2 == 0 then audio.tone(hertz(chord[1]), 0.24, { waveform = "triangle", volume = 0.14, fade = true }) end
  if beat % 8 == 0 then audio.tone(140, 0.12, { waveform = "sine", volume = 0.2, slide_to = 40, fade = true }) end
  if beat % 8 == 4 then audio.tone(900, 0.08, { waveform = "noise", volume = 0.05, fade = true }) end
end

return music
