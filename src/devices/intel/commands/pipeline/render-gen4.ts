/** Rows as `parseRows` reads them. */
export const RENDER_GEN4 = `
URB_FENCE 6000 8 3 4,4.5,5 vsUnitUrbReallocationRequest:0.8 gsUnitUrbReallocationRequest:0.9
  clipUnitUrbReallocationRequest:0.10 sfUnitUrbReallocationRequest:0.11 vfeUnitUrbReallocationRequest:0.12
  csUnitUrbReallocationRequest:0.13 vsFence:1.0+10 gsFence:1.10+10 clipFence:1.20+10 sfFence:2.0+10 vfeFence:2.10+10
  csFence:2.20+11
CS_URB_STATE 6001 8 2 4,4.5,5 numberOfUrbEntries:1.0+3 urbEntryAllocationSize:1.4+5
CONSTANT_BUFFER 6002 8 2 4,4.5,5 valid:0.8 bufferLength:1.0+6 bufferStartingAddress:1.6+26a
STATE_PREFETCH 6003 8 0 4,4.5,5
STATE_BASE_ADDRESS 6101 8 6 4,4.5 generalStateBaseAddressModify:1.0 generalStateBaseAddress:1.12+20a
  surfaceStateBaseAddressModify:2.0 surfaceStateBaseAddress:2.12+20a indirectObjectBaseAddressModify:3.0
  indirectObjectBaseAddress:3.12+20a generalStateAccessUpperBoundModify:4.0 generalStateAccessUpperBound:4.12+20a
  indirectObjectAccessUpperBoundModify:5.0 indirectObjectAccessUpperBound:5.12+20a
STATE_BASE_ADDRESS 6101 8 8 5 generalStateBaseAddressModify:1.0 generalStateBaseAddress:1.12+20a
  surfaceStateBaseAddressModify:2.0 surfaceStateBaseAddress:2.12+20a indirectObjectBaseAddressModify:3.0
  indirectObjectBaseAddress:3.12+20a instructionBaseAddressModify:4.0 instructionBaseAddress:4.12+20a
  generalStateAccessUpperBoundModify:5.0 generalStateAccessUpperBound:5.12+20a
  indirectObjectAccessUpperBoundModify:6.0 indirectObjectAccessUpperBound:6.12+20a
  instructionAccessUpperBoundModify:7.0 instructionAccessUpperBound:7.12+20a
STATE_SIP 6102 8 2 4,4.5,5,6,7 systemInstructionPointer:1.4+28a
PIPELINE_SELECT 6104 0 1 4 pipelineSelection:0.0+1
STATE_POINTER_INVALIDATE 6802 0 0 4.5
3DSTATE_VF_STATISTICS 680b 0 1 4.5,5,6,7,9 statistics:0.0
PIPELINE_SELECT 6904 0 1 4.5,5,6,7 pipelineSelection:0.0+2
MEDIA_STATE_POINTERS 7000 16 0 4,4.5,5
MEDIA_OBJECT 7100 16 0 4,4.5,5
MEDIA_OBJECT_EX 7101 16 0 4.5,5
MEDIA_OBJECT_PRT 7102 16 0 4.5,5
3DSTATE_PIPELINED_POINTERS 7800 8 7 4,4.5,5 pointerToVsState:1.5+27a gs:2.0 pointerToGsState:2.5+27a clip:3.0
  pointerToClipState:3.5+27a pointerToSfState:4.5+27a pointerToWmState:5.5+27a pointerToColorCalcState:6.5+27a
3DSTATE_BINDING_TABLE_POINTERS 7801 8 6 4,4.5,5 pointerToVsBindingTable:1.5+27a pointerToGsBindingTable:2.5+27a
  pointerToClipBindingTable:3.5+27a pointerToSfBindingTable:4.5+27a pointerToPsBindingTable:5.5+27a
3DSTATE_VERTEX_BUFFERS 7808 8 0 4,4.5 bufferPitch:1.0+11*0/128 bufferAccessType:1.26+1*0/128
  vertexBufferIndex:1.27+5*0/128 bufferStartingAddress:2.0+32a*0/128 maxIndex:3.0+32*0/128
  instanceDataStepRate:4.0+32*0/128
3DSTATE_VERTEX_BUFFERS 7808 8 0 5 bufferPitch:1.0+12*0/128 nullVertexBuffer:1.13*0/128 bufferAccessType:1.26+1*0/128
  vertexBufferIndex:1.27+5*0/128 bufferStartingAddress:2.0+32a*0/128 endAddress:3.0+32a*0/128
  instanceDataStepRate:4.0+32*0/128
3DSTATE_VERTEX_ELEMENTS 7809 8 0 4,4.5,5 sourceElementOffset:1.0+11*0/64 sourceElementFormat:1.16+9=format*0/64
  valid:1.26*0/64 vertexBufferIndex:1.27+5*0/64 destinationElementOffset:2.0+8*0/64
  component3Control:2.16+3=component*0/64 component2Control:2.20+3=component*0/64
  component1Control:2.24+3=component*0/64 component0Control:2.28+3=component*0/64
3DSTATE_INDEX_BUFFER 780a 8 3 4,4.5,5 indexFormat:0.8+2 cutIndex:0.10 bufferStartingAddress:1.0+32a
  bufferEndingAddress:2.0+32a
3DSTATE_VF_STATISTICS 780b 0 1 4 statistics:0.0
3DSTATE_DRAWING_RECTANGLE 7900 8 4 4,4.5,5,6,7 clippedDrawingRectangleXMin:1.0+16 clippedDrawingRectangleYMin:1.16+16
  clippedDrawingRectangleXMax:2.0+16 clippedDrawingRectangleYMax:2.16+16 drawingRectangleOriginX:3.0+16s
  drawingRectangleOriginY:3.16+16s
3DSTATE_CONSTANT_COLOR 7901 8 5 4,4.5,5 blendConstantColorRed:1.0+32f blendConstantColorGreen:2.0+32f
  blendConstantColorBlue:3.0+32f blendConstantColorAlpha:4.0+32f
3DSTATE_SAMPLER_PALETTE_LOAD0 7902 8 0 4,4.5,5
3DSTATE_CHROMA_KEY 7904 8 0 4,4.5,5
3DSTATE_DEPTH_BUFFER 7905 8 5 4 surfacePitch:1.0+17 surfaceFormat:1.18+3 softwareTiledRenderingMode:1.23+2
  depthBufferCoordinateOffsetDisable:1.25 tileWalk:1.26+1 tiledSurface:1.27 surfaceType:1.29+3
  surfaceBaseAddress:2.0+32a mipMapLayoutMode:3.1+1 lod:3.2+4 width:3.6+13 height:3.19+13 renderTargetViewExtent:4.1+9
  minimumArrayElement:4.10+11 depth:4.21+11
3DSTATE_DEPTH_BUFFER 7905 8 6 4.5 surfacePitch:1.0+17 surfaceFormat:1.18+3 softwareTiledRenderingMode:1.23+2
  depthBufferCoordinateOffsetDisable:1.25 tileWalk:1.26+1 tiledSurface:1.27 surfaceType:1.29+3
  surfaceBaseAddress:2.0+32a mipMapLayoutMode:3.1+1 lod:3.2+4 width:3.6+13 height:3.19+13 renderTargetViewExtent:4.1+9
  minimumArrayElement:4.10+11 depth:4.21+11 depthCoordinateOffsetX:5.0+16s depthCoordinateOffsetY:5.16+16s
3DSTATE_DEPTH_BUFFER 7905 8 6 5 surfacePitch:1.0+17 surfaceFormat:1.18+3 separateStencilBuffer:1.21
  hierarchicalDepthBuffer:1.22 softwareTiledRenderingMode:1.23+2 tileWalk:1.26+1 tiledSurface:1.27 surfaceType:1.29+3
  surfaceBaseAddress:2.0+32a mipMapLayoutMode:3.1+1 lod:3.2+4 width:3.6+13 height:3.19+13 renderTargetViewExtent:4.1+9
  minimumArrayElement:4.10+11 depth:4.21+11 depthCoordinateOffsetX:5.0+16s depthCoordinateOffsetY:5.16+16s
3DSTATE_POLY_STIPPLE_OFFSET 7906 8 2 4,4.5,5,6,7,9 polygonStippleYOffset:1.0+5 polygonStippleXOffset:1.8+5
3DSTATE_POLY_STIPPLE_PATTERN 7907 8 33 4,4.5,5,6,7,9 patternRow:1.0+32*32/32
3DSTATE_LINE_STIPPLE 7908 8 3 4,5 lineStipplePattern:1.0+16 currentStippleIndex:1.16+4 currentRepeatCounter:1.21+9
  modify:1.31 lineStippleRepeatCount:2.0+9 lineStippleInverseRepeatCount:2.16+16q13
3DSTATE_LINE_STIPPLE 7908 8 3 4.5,6 lineStipplePattern:1.0+16 currentStippleIndex:1.16+4 currentRepeatCounter:1.21+9
  modifyEnableCurrentRepeatCounterCurrentStippleIndex:1.31 lineStippleRepeatCount:2.0+9
  lineStippleInverseRepeatCount:2.16+16q13
3DSTATE_GLOBAL_DEPTH_OFFSET_CLAMP 7909 8 2 4,4.5,5 globalDepthOffsetClamp:1.0+32f
3DSTATE_AA_LINE_PARAMETERS 790a 8 3 4.5,5,6,7 aaCoverageSlope:1.0+8q8 aaCoverageBias:1.16+8q8
  aaCoverageEndCapSlope:2.0+8q8 aaCoverageEndCapBias:2.16+8q8
3DSTATE_GS_SVB_INDEX 790b 8 0 4.5
3DSTATE_SAMPLER_PALETTE_LOAD1 790c 8 0 4.5,5
3DSTATE_STENCIL_BUFFER 790e 8 3 5 surfacePitch:1.0+17 surfaceBaseAddress:2.0+32a
3DSTATE_HIER_DEPTH_BUFFER 790f 8 3 5 surfacePitch:1.0+17 surfaceBaseAddress:2.0+32a
3DSTATE_CLEAR_PARAMS 7910 8 2 5,6 depthClearValueValid:0.15 depthClearValue:1.0+32
3DPRIMITIVE 7b00 8 6 4 primitiveTopologyType:0.10+5=topology vertexAccessType:0.15+1 vertexCountPerInstance:1.0+32
  startVertexLocation:2.0+32 instanceCount:3.0+32 baseVertexLocation:5.0+32s
3DPRIMITIVE 7b00 8 6 4.5,5 indirectVertexCount:0.9+1 primitiveTopologyType:0.10+5=topology vertexAccessType:0.15+1
  vertexCountPerInstance:1.0+32 startVertexLocation:2.0+32 instanceCount:3.0+32 startInstanceLocation:4.0+32
  baseVertexLocation:5.0+32s
`;
